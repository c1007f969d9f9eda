"""`hedgenet explain`: what each edge of a design is worth."""

from pathlib import Path

import click

from service.cli.flags import export_flag, instance_file, json_flag
from service.cli.questions import asking, check_exports, deliver, design_flags, pricing_options
from solver.analysis.requests import checked_design
from solver.formats.document import Loaded
from solver.model.options import Options


@click.command("explain")
@design_flags("The edges to build.", required=True)
@pricing_options
@instance_file
@export_flag
@json_flag
def command(
    loaded: Loaded, design: tuple[str, ...], options: Options, exports: tuple[Path, ...], as_json: bool
) -> None:
    """Show what removing each edge of a design would cost, and what more capacity on a full one would save.

    Ctrl-C stops it and reports the edges done so far.
    """
    checked_design(loaded.instance, design)
    check_exports(exports, loaded.document)
    with asking(options.time_limit) as inquiry:
        from solver.analysis.explain import explain

        answer = explain(inquiry(loaded.instance, options), design)
    deliver(answer, loaded, exports, as_json)
