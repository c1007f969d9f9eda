"""`hedgenet evaluate`: price a given design."""

from pathlib import Path

import click

from service.cli.flags import export_flag, instance_file, json_flag
from service.cli.questions import NamedDesign, asking, check_exports, deliver, design_flags, pricing_options
from solver.analysis.requests import checked_design
from solver.formats.document import Loaded
from solver.model.options import Options
from solver.model.today import as_it_stands


@click.command("evaluate")
@click.option(
    "--today", is_flag=True, help="This is the network that you run today, so it pays no closing costs."
)
@design_flags("The design", required=True)
@pricing_options
@instance_file
@export_flag
@json_flag
def command(
    loaded: Loaded,
    design: NamedDesign,
    options: Options,
    exports: tuple[Path, ...],
    as_json: bool,
    today: bool,
) -> None:
    """Price a design in every scenario of the instance in FILE, and show where it falls short.

    With --json, the answer is a solution document.
    """
    judged = checked_design(as_it_stands(loaded.instance) if today else loaded.instance, *design)
    check_exports(exports, loaded.document)
    with asking(options.time_limit) as inquiry:
        from solver.analysis.evaluate import evaluate

        answer = evaluate(inquiry(loaded.instance, options), judged, today)
    deliver(answer, loaded, exports, as_json)
