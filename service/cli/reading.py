"""The FILE argument of the commands that read an instance, and the flags that say how to read it."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from service.cli.terminal import plain, print_warnings
from solver.formats.errors import InputError
from solver.formats.files import Hints, read_instance
from solver.formats.saving import check_apart
from solver.formats.sheets.hints import parse_settings

Command = Callable[..., Any]


def _known_encoding(ctx: click.Context, param: click.Parameter, name: str | None) -> str | None:
    try:
        b" ".decode(name or "utf-8", "ignore")
    except (LookupError, ValueError):
        raise click.BadParameter(f"{name!r} is not a known text encoding") from None
    return name


def _hint_flags(command: Command) -> Command:
    """The command gets them as one `hints: Hints`."""

    @click.option(
        "--cost-per-km", type=float, help="The cost of a unit over a kilometre: makes or prices lanes."
    )
    @click.option("--directed/--undirected", default=None, help="Tables: whether edges are one-way.")
    @click.option("--decimal", type=click.Choice(["point", "comma"]), help="Tables: the decimal mark.")
    @click.option(
        "--map",
        "mapped",
        multiple=True,
        metavar="NAME=MEANING",
        help="Tables: what a column or sheet is, as in Opex=unit_cost. Repeatable.",
    )
    @click.option(
        "--ignore",
        "ignored",
        multiple=True,
        metavar="NAME",
        help="Tables: a column, a sheet or cells (Lanes!A7:C9) to leave out. Repeatable.",
    )
    @click.option(
        "--setting",
        "settings",
        multiple=True,
        metavar="NAME=VALUE",
        help="Tables: any setting, as in horizon=12. Repeatable.",
    )
    @wraps(command)
    def with_hints(
        mapped: tuple[str, ...], ignored: tuple[str, ...], settings: tuple[str, ...], **arguments: Any
    ) -> Any:
        own = {name: arguments.pop(name) for name in ("cost_per_km", "directed", "decimal")}
        return command(hints=Hints(mapped, ignored, parse_settings(settings, **own)), **arguments)

    return with_hints


def instance_file(command: Command) -> Command:
    """Add the FILE argument and the flags for reading it; the command gets `loaded: Loaded`."""

    @click.argument("file", type=click.Path(exists=True, path_type=Path))
    @click.option(
        "--scenario-file",
        type=click.Path(exists=True, dir_okay=False, path_type=Path),
        help="Demand scenarios for a .dow file.",
    )
    @click.option(
        "--encoding",
        callback=_known_encoding,
        help="The code page of text that is not Unicode, such as cp1250.",
    )
    @_hint_flags
    @wraps(command)
    def with_instance(
        file: Path, scenario_file: Path | None, encoding: str | None, hints: Hints, **arguments: Any
    ) -> Any:
        protect_inputs()
        loaded = read_instance(file, scenario_file=scenario_file, encoding=encoding, hints=hints)
        for line in loaded.understood if loaded.is_from_tables else ():
            click.echo(f"Read: {plain(line)}", err=True)
        print_warnings(loaded.warnings)
        return command(loaded=loaded, **arguments)

    return with_instance


def protect_inputs() -> None:
    """Of the running command's paths, those that must exist are its inputs, and the others its outputs."""
    context = click.get_current_context()
    inputs: list[Path] = []
    outputs: list[Path] = []
    for param in context.command.params:
        if isinstance(param.type, click.Path) and (given := context.params.get(param.name or "")):
            paths = [Path(each) for each in (given if isinstance(given, tuple) else (given,))]
            earlier = {path.resolve() for path in outputs if path.is_file() or not path.exists()}
            if not param.type.exists and (twice := [path for path in paths if path.resolve() in earlier]):
                raise InputError(
                    f"{twice[0]}: two different outputs would be written there; name another place"
                )
            (inputs if param.type.exists else outputs).extend(paths)
    check_apart(outputs, inputs)
