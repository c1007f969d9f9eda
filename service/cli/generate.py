"""`hedgenet generate`: synthetic instances of the paper's classes."""

from pathlib import Path
from typing import get_args

import click

from solver.formats.json_text import write_json
from solver.formats.to_document import to_document
from solver.formats.writing import write_instance
from solver.generate import Kind, generate_instance


@click.command("generate", context_settings={"show_default": True})
@click.option(
    "--kind",
    "--class",
    type=click.Choice(get_args(Kind)),
    default="fl",
    help="Fixed (f) or variable (v) costs dominate; capacities are loose (l) or tight (t).",
)
@click.option("--seed", default=0, help="The same seed and sizes give the same instance.")
@click.option("--nodes", default=20)
@click.option("--edges", type=int, help="[default: 7 per node, or every pair if that is fewer]")
@click.option("--commodities", default=10)
@click.option("--scenarios", default=10)
@click.option(
    "--output",
    "-o",
    type=click.Path(path_type=Path),
    help="A .json, .xlsx or .zip file, or a folder for CSV files.  [default: JSON on stdout]",
)
def command(
    kind: Kind,
    seed: int,
    nodes: int,
    edges: int | None,
    commodities: int,
    scenarios: int,
    output: Path | None,
) -> None:
    """Make a synthetic, feasible instance of one of the paper's four classes."""
    if edges is None:
        edges = min(7 * nodes, nodes * (nodes - 1) // 2)
    document = to_document(generate_instance(kind, seed, nodes, edges, commodities, scenarios))
    if output:
        write_instance(document, output)
    else:
        click.echo(write_json(document), nl=False)
