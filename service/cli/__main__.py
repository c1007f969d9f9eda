"""`python -m service.cli` is the `hedgenet` command."""

import sys
from pathlib import Path

# Python looks in the working folder first, where a file of the user's may have the name of a package of ours.
if Path("solver.py").exists() or Path("worker.py").exists():
    sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != Path.cwd()]

from service.cli.main import main

main(prog_name="hedgenet")
