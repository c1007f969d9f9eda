"""`hedgenet example`: a bundled instance, to try or to start from."""

from pathlib import Path

import click

from solver.formats.examples import SUBJECTS, example_document
from solver.formats.writing import write_instance

_LISTED = "\b\n" + "\n".join(f"{name:14}{subject}" for name, subject in SUBJECTS.items())


@click.command("example", epilog=_LISTED)
@click.argument("name", type=click.Choice(list(SUBJECTS)), metavar="NAME")
@click.argument("output", type=click.Path(path_type=Path))
def command(name: str, output: Path) -> None:
    """Write the synthetic example NAME to OUTPUT: a .json, .xlsx or .zip file, or a folder of CSV files."""
    write_instance(example_document(name), output)
