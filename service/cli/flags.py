"""The flags that several subcommands share."""

import csv
from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from pathlib import Path
from typing import Any, get_args

import click

from service.cli.reading import instance_file as instance_file
from solver.model.options import MemoryMode, Method, Options

Command = Callable[..., Any]


class IdList(click.ParamType[tuple[str, ...]]):
    """Ids with commas between them; one that holds a comma goes in double quotes."""

    name = "ID,ID,…"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if not isinstance(value, str):
            return value
        try:
            return tuple(name for row in csv.reader([value], skipinitialspace=True) for name in row if name)
        except csv.Error:
            self.fail("must be ids on one line, with commas between them", param, ctx)


_OPTION_FLAGS: dict[str, tuple[Any, str]] = {
    "risk_weight": (float, "How much a unit of risk counts against a unit of expected cost."),
    "time_limit": (float, "Seconds of solving."),
    "iterations": (int, "A work limit. With it and one thread, a seed repeats exactly."),
    "gap": (float, "Stop once the design is proven this close to the best."),
    "seed": (int, "Seed of the random choices."),
    "threads": (int, "Threads to solve on."),
    "method": (
        click.Choice(get_args(Method)),
        "GRASP with all improvements, as published, or the whole MIP.",
    ),
    "memory": (click.Choice(get_args(MemoryMode)), "Whether a service uses and feeds the network's memory."),
    "start_design": (IdList(), "Edges to start from."),
    "paths_per_commodity": (int, "GRASP: paths listed for each commodity."),
    "elite_size": (int, "GRASP: elite solutions kept."),
    "value_weight": (float, "GRASP: weight of a path's value against its intensity.  [default: elite size]"),
    "min_distance": (float, "GRASP: least distance between elite solutions."),
    "candidate_share": (float, "GRASP: share of the paths to draw from."),
}


def solve_options(command: Command) -> Command:
    """Add a flag for each solve option; the command gets them as one checked `options: Options`."""

    @wraps(command)
    def with_options(**arguments: Any) -> Any:
        options = Options(**{name: arguments.pop(name) for name in _OPTION_FLAGS})
        return command(options=options, **arguments)

    defaults = {field.name: field.default for field in fields(Options)}
    for name, (kind, text) in reversed(_OPTION_FLAGS.items()):
        flag = f"--{name.replace('_', '-')}"
        click.option(flag, type=kind, default=defaults[name], show_default=True, help=text)(with_options)
    return with_options


json_flag = click.option("--json", "as_json", is_flag=True, help="Print only the result, as JSON.")
export_flag = click.option(
    "--export",
    "exports",
    type=click.Path(path_type=Path),
    multiple=True,
    help="Also write the result: .xlsx, .zip or a folder of CSV files, .csv, .geojson or .json. Repeatable.",
)
