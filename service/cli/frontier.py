"""`hedgenet frontier`: what less risk costs."""

from pathlib import Path

import click

from service.cli.flags import export_flag, instance_file, json_flag, solve_options
from service.cli.questions import asking, check_exports, deliver, without_option
from solver.analysis.requests import DEFAULT_RISK_WEIGHTS, checked_weights
from solver.formats.document import Loaded
from solver.model.options import Options


def _weights(ctx: click.Context, param: click.Parameter, text: str) -> list[float]:
    try:
        return [float(weight) for weight in text.split(",")]
    except ValueError:
        raise click.BadParameter("must be numbers with commas between them") from None


@click.command("frontier")
@click.option(
    "--risk-weights",
    default=",".join(f"{weight:g}" for weight in DEFAULT_RISK_WEIGHTS),
    show_default=True,
    metavar="W,W,…",
    callback=_weights,
    help="The weights to solve at first. The time left goes to weights between them.",
)
@solve_options
@instance_file
@export_flag
@json_flag
def command(
    loaded: Loaded, risk_weights: list[float], options: Options, exports: tuple[Path, ...], as_json: bool
) -> None:
    """Find the designs that trade expected cost against risk best, over a range of risk weights.

    --time-limit covers all the solves together. Ctrl-C stops them and reports the designs so far.
    """
    checked_weights(risk_weights)
    check_exports(exports, None)
    with asking(options.time_limit) as inquiry:
        from solver.analysis.frontier import frontier

        answer = frontier(inquiry(loaded.instance, options), risk_weights)
    deliver(answer, loaded, exports, as_json)


without_option(command, "risk_weight")
