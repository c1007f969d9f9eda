"""`hedgenet what-if`: change an instance, and solve it from its parent's designs."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from service.cli.flags import IdList, export_flag, instance_file, json_flag, solve_options
from service.cli.questions import (
    EXISTING_FILE,
    asking,
    check_exports,
    deliver,
    design_flags,
    read_json,
    without_option,
)
from service.cli.terminal import print_warnings
from solver.analysis.changes import derive
from solver.analysis.requests import checked_design
from solver.formats.document import Document, Loaded
from solver.formats.errors import InputError
from solver.formats.json_text import parse_json
from solver.formats.writing import write_instance
from solver.model.elite import Elite
from solver.model.options import Options


def _edges(ctx: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> list[Any]:
    try:
        return [parse_json(text.encode(errors="surrogateescape")) for text in texts]
    except InputError as error:
        raise InputError(f"--add-edge takes a JSON object: {error}") from None


@click.command("what-if")
@click.option("--scale-demand", type=float, metavar="FACTOR", help="Multiply every demand.")
@click.option("--forbid", type=IdList(), multiple=True, help="Edges that no design may hold.")
@click.option("--require", type=IdList(), multiple=True, help="Edges that every design must hold.")
@click.option("--add-edge", multiple=True, metavar="JSON", callback=_edges, help="A new edge. Repeatable.")
@click.option(
    "--outage",
    type=(IdList(), float),
    multiple=True,
    metavar="ID,ID,… PROBABILITY",
    help="Add the most likely scenario again, with these edges closed. Repeatable.",
)
@click.option("--changes", "changes_file", type=EXISTING_FILE, help="Changes as JSON, as the API takes them.")
@click.option("--save", type=click.Path(path_type=Path), help="Also write the changed instance to this file.")
@design_flags("The design before the change; by default half the time goes to finding it.")
@solve_options
@instance_file
@export_flag
@json_flag
def command(
    loaded: Loaded,
    design: tuple[str, ...] | None,
    options: Options,
    save: Path | None,
    exports: tuple[Path, ...],
    as_json: bool,
    **flags: Any,
) -> None:
    """Change the instance in FILE, and show the cost before, with the design kept, and planned anew."""
    checked_design(loaded.instance, design or ())
    derived = derive(loaded.document, _changes(**flags))
    print_warnings(warning for warning in derived.warnings if warning not in loaded.warnings)
    check_exports(exports, derived.document)
    if save:
        write_instance(derived.document, save)
    with asking(options.time_limit) as inquiry:
        from solver.analysis.what_if import what_if

        elite: tuple[Elite, ...] = ()
        if design is None:
            parent = inquiry(
                loaded.instance, replace(options, time_limit=options.time_limit / 2)
            ).solve_whole()
            elite, options = (
                parent.elite,
                replace(options, time_limit=max(options.time_limit - parent.seconds, 0)),
            )
        answer = what_if(inquiry(derived.instance, options), design, elite, loaded.instance)
    deliver(answer, derived, exports, as_json)


without_option(command, "start_design")


def _changes(
    scale_demand: float | None,
    forbid: tuple[tuple[str, ...], ...],
    require: tuple[tuple[str, ...], ...],
    add_edge: list[Any],
    outage: tuple[tuple[tuple[str, ...], float], ...],
    changes_file: Path | None,
) -> Any:
    flagged: Document = {
        "scale_demand": [] if scale_demand is None else [{"factor": scale_demand}],
        "forbid_edges": [edge for edges in forbid for edge in edges],
        "require_edges": [edge for edges in require for edge in edges],
        "add_edges": add_edge,
        "add_outages": [{"edges": list(edges), "probability": probability} for edges, probability in outage],
    }
    changes = {key: value for key, value in flagged.items() if value}
    if bool(changes) == bool(changes_file):
        raise click.UsageError("give the changes either as flags, such as --scale-demand, or with --changes")
    return read_json(changes_file) if changes_file else changes
