"""The flags that several subcommands share."""

import csv
import inspect
import json
from collections.abc import Callable, Iterable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from service.cli.reading import instance_file as instance_file
from service.cli.saved import read_design
from solver.model.options import OPTIONS, START_PARTS, Option, Options, Range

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


class ModuleList(click.ParamType[Any]):
    """Counts of modules as in a solution. They are checked against the instance later."""

    name = "JSON"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            counts = json.loads(value) if isinstance(value, str) else value
        except (ValueError, RecursionError):
            counts = None
        if not isinstance(counts, dict):
            self.fail('must be JSON such as {"edges": {"AB": {"100G": 2}}}', param, ctx)
        return counts


def _flag_type(option: Option) -> Any:
    if isinstance(option.takes, Range):
        return int if option.takes.whole else float
    if isinstance(option.takes, tuple):
        return click.Choice(option.takes)
    return ModuleList() if option.takes == "modules" else IdList()


def option_flags(names: Iterable[str], **defaults: Any) -> Callable[[Command], Command]:
    """Add a flag for each of these options; the command gets them as one checked `options: Options`."""
    chosen = {name: OPTIONS[name] for name in names}

    def add(command: Command) -> Command:
        @wraps(command)
        def with_options(start_from: Path | None = None, **arguments: Any) -> Any:
            given = {name: arguments.pop(name, option.default) for name, option in chosen.items()}
            if start_from:
                if any(given[name] is not None for name in START_PARTS):
                    raise click.UsageError("give a design to start from in a file or by flags, not both")
                given |= {f"start_{part}": value for part, value in read_design(start_from).items()}
            return command(options=Options(**given), **arguments)

        # Where the command judges a design of its own, the short names are that one's.
        has_design = "design" in inspect.signature(command).parameters
        for name, option in reversed(chosen.items()):
            flags = [f"--{name.replace('_', '-')}"]
            if option.takes in ("sites", "modules") and not has_design:
                flags.append(f"--{option.takes}")
            default, kind = defaults.get(name, option.default), _flag_type(option)
            flag = click.option(
                name, *flags, type=kind, default=default, show_default=True, help=option.description
            )
            flag(with_options)
            if name == "start_design":
                _start_from_flag(has_design)(with_options)
        return with_options

    return add


def _start_from_flag(has_design: bool) -> Callable[[Command], Command]:
    return click.option(
        "start_from",
        *(["--start-from"] if has_design else ["--start-from", "--design-from"]),
        type=click.Path(exists=True, dir_okay=False, path_type=Path),
        help="Start from the edges, sites and modules of a solution saved as JSON.",
    )


solve_options = option_flags(OPTIONS)
json_flag = click.option("--json", "as_json", is_flag=True, help="Print only the result, as JSON.")
export_flag = click.option(
    "--export",
    "exports",
    type=click.Path(path_type=Path),
    multiple=True,
    help="Also write the result: a report as .html, .xlsx, .zip or a folder of CSV files, .csv, .geojson or "
    ".json. Repeatable.",
)
