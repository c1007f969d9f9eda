"""`hedgenet convert`: an instance from one file format to another."""

from pathlib import Path
from typing import Any

import click

from service.cli.flags import instance_file
from solver.formats.document import Loaded
from solver.formats.dow_writer import write_dow
from solver.formats.examples import example_document
from solver.formats.template import write_template
from solver.formats.writing import write_instance


def _write_sample(ctx: click.Context, param: click.Parameter, path: Path | None) -> None:
    if path is None:
        return
    if param.name == "template":
        write_template(path)
    else:
        write_instance(example_document(), path)
    ctx.exit()


_PATH = click.Path(path_type=Path)
_instead: dict[str, Any] = {"type": _PATH, "is_eager": True, "expose_value": False, "callback": _write_sample}


@click.command("convert")
@instance_file
@click.argument("output", type=_PATH)
@click.option(
    "--scenario-output", type=_PATH, help="With a .dow OUTPUT: where to write the demand scenarios."
)
@click.option(
    "--drop-labels", is_flag=True, help="With a .dow OUTPUT: number the ids; drop coordinates and metadata."
)
@click.option("--template", help="Only write a template to fill in, such as template.xlsx.", **_instead)
@click.option("--example", help="Only write the bundled freight example, such as freight.json.", **_instead)
def command(loaded: Loaded, output: Path, scenario_output: Path | None, drop_labels: bool) -> None:
    """Write the instance in FILE to OUTPUT, with nothing lost.

    Each is a .json, .dow, .xlsx or .zip file, or a folder of CSV files. FILE may be .xls or .ods too.
    """
    if output.suffix.lower() == ".dow":
        write_dow(loaded, output, scenario_output, drop_labels)
    elif scenario_output or drop_labels:
        raise click.UsageError("--scenario-output and --drop-labels apply to a .dow OUTPUT only")
    else:
        write_instance(loaded.document, output)
