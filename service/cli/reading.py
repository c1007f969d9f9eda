"""The FILE argument of the commands that read an instance, and the flags that say how to read it."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from service.cli.terminal import print_warnings
from solver.formats.files import read_instance
from solver.formats.saving import check_apart

Command = Callable[..., Any]


def _known_encoding(ctx: click.Context, param: click.Parameter, name: str | None) -> str | None:
    try:
        b" ".decode(name or "utf-8", "ignore")
    except (LookupError, ValueError):
        raise click.BadParameter(f"{name!r} is not a known text encoding") from None
    return name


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
    @wraps(command)
    def with_instance(file: Path, scenario_file: Path | None, encoding: str | None, **arguments: Any) -> Any:
        protect_inputs()
        loaded = read_instance(file, scenario_file=scenario_file, encoding=encoding)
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
            paths = given if isinstance(given, tuple) else (given,)
            (inputs if param.type.exists else outputs).extend(map(Path, paths))
    check_apart(outputs, inputs)
