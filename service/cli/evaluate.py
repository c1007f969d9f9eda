"""`hedgenet evaluate`: price a given design."""

from pathlib import Path

import click

from service.cli.flags import export_flag, instance_file, json_flag
from service.cli.questions import NamedDesign, asking, check_exports, deliver, design_flags, pricing_options
from solver.formats.document import Loaded
from solver.model.options import Options


@click.command("evaluate")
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
) -> None:
    """Price a design in every scenario of the instance in FILE, and show where it falls short.

    With --json, the answer is a solution document.
    """
    judged = design.on(loaded.instance)
    check_exports(exports, loaded.document)
    with asking(options.time_limit) as inquiry:
        from solver.analysis.evaluate import evaluate

        answer = evaluate(inquiry(loaded.instance, options), judged, design.today)
    deliver(answer, loaded, exports, as_json)
