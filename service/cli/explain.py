"""`hedgenet explain`: what each part of a design is worth."""

from pathlib import Path

import click

from service.cli.flags import export_flag, instance_file, json_flag
from service.cli.questions import NamedDesign, asking, check_exports, deliver, design_flags, pricing_options
from solver.formats.document import Loaded
from solver.model.options import Options


@click.command("explain")
@design_flags("The design", required=True)
@pricing_options
@instance_file
@export_flag
@json_flag
def command(
    loaded: Loaded, design: NamedDesign, options: Options, exports: tuple[Path, ...], as_json: bool
) -> None:
    """Show what removing each edge, site or module would cost, and what more capacity or budget would save.

    Ctrl-C stops it and reports what is done so far.
    """
    judged = design.on(loaded.instance)
    check_exports(exports, loaded.document)
    with asking(options.time_limit) as inquiry:
        from solver.analysis.explain import explain

        answer = explain(inquiry(loaded.instance, options), judged, design.today)
    deliver(answer, loaded, exports, as_json)
