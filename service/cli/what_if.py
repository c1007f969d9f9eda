"""`hedgenet what-if`: change an instance, and solve it from its parent's designs."""

from pathlib import Path
from typing import Any

import click

from service.cli.flags import IdList, export_flag, instance_file, json_flag, solve_options
from service.cli.questions import (
    EXISTING_FILE,
    NamedDesign,
    asking,
    check_exports,
    deliver,
    design_flags,
    read_json,
    without_option,
)
from service.cli.terminal import print_warnings
from solver.analysis.changes import derive
from solver.formats.document import Document, Loaded
from solver.formats.errors import InputError
from solver.formats.json_text import parse_json
from solver.formats.writing import write_instance
from solver.model.options import Options

_LISTS = {
    "close": "forbid_sites",
    "opened": "require_sites",
    "forbid": "forbid_edges",
    "require": "require_edges",
    "drop_rule": "remove_rules",
}
_UPDATES = {
    "edge": "update_edges",
    "site": "update_nodes",
    "node": "update_nodes",
    "supply": "update_supplies",
    "commodity": "update_commodities",
    "rule": "set_rules",
}


def _updates(ctx: click.Context, param: click.Parameter, given: tuple[tuple[str, str, str], ...]) -> Document:
    records: dict[str, dict[str, Document]] = {}
    for kind, name, assignment in given:
        key, equals, text = assignment.partition("=")
        if not equals or key == "id":
            raise click.BadParameter(f"{assignment!r} must be like capacity=100")
        try:
            value = parse_json(text.encode(errors="surrogateescape"))
        except InputError:
            value = text
        records.setdefault(_UPDATES[kind], {}).setdefault(name, {"id": name})[key] = value
    return {change: list(by_id.values()) for change, by_id in records.items()}


def _edges(ctx: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> list[Any]:
    try:
        return [parse_json(text.encode(errors="surrogateescape")) for text in texts]
    except InputError as error:
        raise InputError(f"--add-edge takes a JSON object: {error}") from None


@click.command("what-if")
@click.option("--scale-demand", type=float, metavar="FACTOR", help="Multiply every demand.")
@click.option("--scale-cost", type=float, metavar="FACTOR", help="Multiply the unit cost of every edge.")
@click.option("--close", type=IdList(), multiple=True, help="Sites that no design may hold.")
@click.option("--open", "opened", type=IdList(), multiple=True, help="Sites that every design must hold.")
@click.option(
    "--set",
    "values",
    type=(click.Choice(list(_UPDATES)), str, str),
    multiple=True,
    metavar="KIND ID KEY=VALUE",
    callback=_updates,
    help="A new value for an edge, site, supply, commodity or rule: --set rule budget max=60. Repeatable.",
)
@click.option("--drop-rule", type=IdList(), multiple=True, help="Rules to do without.")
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
@design_flags("The design before the change, by default the best that a solve finds")
@solve_options
@instance_file
@export_flag
@json_flag
def command(
    loaded: Loaded,
    design: NamedDesign | None,
    options: Options,
    save: Path | None,
    exports: tuple[Path, ...],
    as_json: bool,
    **flags: Any,
) -> None:
    """Change the instance in FILE, and show the cost before, with the design kept, and planned anew."""
    old = design.on(loaded.instance) if design else None
    derived = derive(loaded.document, _changes(**flags))
    print_warnings(warning for warning in derived.warnings if warning not in loaded.warnings)
    check_exports(exports, derived.document)
    if save:
        write_instance(derived.document, save)
    with asking(options.time_limit) as inquiry:
        from solver.analysis.what_if import what_if

        today = bool(design and design.today)
        answer = what_if(inquiry(derived.instance, options), old, parent=loaded.instance, today=today)
    deliver(answer, derived, exports, as_json)


without_option(command, "start_design")


def _changes(
    scale_demand: float | None,
    scale_cost: float | None,
    values: Document,
    add_edge: list[Any],
    outage: tuple[tuple[tuple[str, ...], float], ...],
    changes_file: Path | None,
    **lists: tuple[tuple[str, ...], ...],
) -> Any:
    flagged: Document = {
        "scale_demand": [] if scale_demand is None else [{"factor": scale_demand}],
        "scale_costs": [] if scale_cost is None else [{"factor": scale_cost, "edges": "all"}],
        **{_LISTS[flag]: [name for names in given for name in names] for flag, given in lists.items()},
        **values,
        "add_edges": add_edge,
        "add_outages": [{"edges": list(edges), "probability": probability} for edges, probability in outage],
    }
    changes = {key: value for key, value in flagged.items() if value}
    if bool(changes) == bool(changes_file):
        raise click.UsageError("give the changes either as flags, such as --scale-demand, or with --changes")
    return read_json(changes_file) if changes_file else changes
