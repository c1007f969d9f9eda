"""What the printouts of answers are made of."""

from collections.abc import Sequence

import click

from service.cli.display import Document, figure, print_table
from service.cli.terminal import plain
from solver.model.design import module_rows

_MAX_ROWS = 40


def table(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Nothing without rows, and no column that is empty throughout."""
    if rows:
        kept = [at for at in range(len(headers)) if any(row[at] for row in rows)]
        print_table([headers[at] for at in kept], ([row[at] for at in kept] for row in rows[:_MAX_ROWS]))
    if len(rows) > _MAX_ROWS:
        say(f"And {len(rows) - _MAX_ROWS:,} more; --export lists them all.", gap=False)


def say(text: str, gap: bool = True) -> None:
    click.echo("\n" * gap + plain(text))


def change(value: float | None) -> str:
    return "+" * ((value or 0) > 0) + figure(value)


def design_parts(design: Document) -> list[str]:
    """Its sites, edges and modules, in words."""
    modules = [
        f"{count} of {module} on {asset}" for _, asset, module, count in module_rows(design["modules"])
    ]
    return [*(f"site {site}" for site in design["sites"]), *design["design"], *modules]
