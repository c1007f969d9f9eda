"""`hedgenet regret`: a design against each scenario's own best."""

from pathlib import Path

import click

from service.cli.flags import export_flag, instance_file, json_flag, solve_options
from service.cli.questions import NamedDesign, asking, check_exports, deliver, design_flags
from solver.formats.document import Loaded
from solver.model.options import Options


@click.command("regret")
@design_flags("The design to judge, by default the best that a solve finds")
@solve_options
@instance_file
@export_flag
@json_flag
def command(
    loaded: Loaded, design: NamedDesign | None, options: Options, exports: tuple[Path, ...], as_json: bool
) -> None:
    """Measure a design against each scenario's own best, and value information and planning for scenarios.

    --time-limit covers all the solves together. Ctrl-C stops them and reports the answer so far.
    """
    judged = design.on(loaded.instance) if design else None
    check_exports(exports, loaded.document)
    with asking(options.time_limit) as inquiry:
        from solver.analysis.regret import regret

        answer = regret(inquiry(loaded.instance, options), judged, bool(design and design.today))
    deliver(answer, loaded, exports, as_json)
