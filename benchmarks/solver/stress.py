"""How long a stress test of a solved design takes, from drawing to the last figure."""

import json
import time
from pathlib import Path

import click

from benchmarks.solver.harness import print_table
from solver.analysis.inquiry import Inquiry
from solver.analysis.requests import PRICING_TIME_LIMIT
from solver.analysis.stress import stress
from solver.formats.document import Document, load_document
from solver.formats.files import read_instance
from solver.model.options import Options
from solver.solve import solve


def with_forecast(path: Path) -> Document:
    """Its own, or else a synthetic one around the mean of its scenarios, with an outage at each site."""
    loaded = read_instance(path)
    instance, document = loaded.instance, json.loads(json.dumps(loaded.document))
    if not document.get("forecast"):
        for commodity, mean in zip(
            document["commodities"], instance.probability @ instance.demand, strict=True
        ):
            commodity["demand"] = float(mean)
        sites = [
            name for name, free in zip(instance.node_ids, instance.nodes.available, strict=True) if not free
        ]
        outages = [{"nodes": [name], "probability": 0.01} for name in sites]
        document["forecast"] = {"demand": {"spread": 0.25, "correlation": 0.4}, "outages": outages}
    return dict(document)


@click.command(help=__doc__)
@click.argument("path", type=click.Path(exists=True, path_type=Path))
@click.option("--samples", default=1000)
@click.option("--seconds", default=10.0, help="For the solve.")
def main(path: Path, samples: int, seconds: float) -> None:
    loaded = load_document(with_forecast(path))
    instance = loaded.instance
    design = solve(instance, Options(risk_weight=0, time_limit=seconds)).design_on(instance)
    if design is None:
        raise click.ClickException("the solve found no design; give it more --seconds")
    began = time.perf_counter()
    result = stress(
        Inquiry(instance, Options(time_limit=PRICING_TIME_LIMIT)), design, loaded.document, samples
    ).result
    taken = time.perf_counter() - began
    row = [
        path.stem,
        f"{instance.num_edges:,}",
        f"{instance.num_commodities:,}",
        f"{result['samples']:,}",
        f"{taken:.1f} s",
    ]
    print_table(["Instance", "Edges", "Commodities", "Draws", "Time"], [row])
    click.echo(result["summary"])


if __name__ == "__main__":
    main()
