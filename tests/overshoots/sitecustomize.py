"""Python imports this in every process that a test starts. It notes dropped bounds in the tests' file."""

import json
import logging
import os

VARIABLE = "_HEDGENET_OVERSHOOTS"


def _note(record):
    facts = {name: getattr(record, name) for name in ("procedure", "bound", "objective")}
    with open(os.environ[VARIABLE], "a") as file:  # noqa: PTH123 (pathlib is slow to import)
        print(json.dumps(facts), file=file)
    return True


logging.getLogger("solver.model.bounds").filters[:] = [_note]  # once, though xdist's workers import it twice
