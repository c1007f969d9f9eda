"""`hedgenet frontier`: what less risk costs."""

import re
from pathlib import Path
from typing import get_args

import click
from click.core import ParameterSource

from service.cli.flags import export_flag, instance_file, json_flag, solve_options
from service.cli.questions import asking, check_exports, deliver
from solver.analysis.requests import DEFAULT_CVAR_WEIGHTS, DEFAULT_RISK_WEIGHTS, checked_weights
from solver.analysis.sweep_request import Side, checked_sweep, counted_sites
from solver.formats.document import Loaded
from solver.model.options import Options

_USUAL = [",".join(f"{weight:g}" for weight in each) for each in (DEFAULT_RISK_WEIGHTS, DEFAULT_CVAR_WEIGHTS)]


def _numbers(ctx: click.Context, param: click.Parameter, text: str | None) -> list[float] | None:
    if text and re.search(r",0\d", text):
        raise click.BadParameter("commas part the numbers, so write 690000 and not 690,000")
    try:
        return None if text is None else [float(number) for number in text.split(",")]
    except ValueError:
        raise click.BadParameter("must be numbers with commas between them") from None


@click.command("frontier")
@click.option(
    "--risk-weights",
    metavar="W,W,…",
    callback=_numbers,
    help="The weights to solve at first. The time left goes to weights between them.  "
    f"[default: {_USUAL[0]}; for CVaR, {_USUAL[1]}]",
)
@click.option("--rule", metavar="ID", help="Sweep this rule's limit instead; `sites` is the number of sites.")
@click.option(
    "--group",
    help="With `--rule sites`: count the sites of this group, or `all`.  "
    "[default: the tier that serves the customers]",
)
@click.option(
    "--limits", metavar="N,N,…", callback=_numbers, help="Those to solve at.  [default: around its own]"
)
@click.option(
    "--side", type=click.Choice(get_args(Side)), help="The limit to set.  [default: the one it has]"
)
@solve_options
@instance_file
@export_flag
@json_flag
def command(
    loaded: Loaded,
    risk_weights: list[float] | None,
    rule: str | None,
    limits: list[float] | None,
    side: Side | None,
    group: str | None,
    options: Options,
    exports: tuple[Path, ...],
    as_json: bool,
) -> None:
    """Find the designs that trade expected cost against risk best, or the best at each limit of a rule.

    --time-limit covers all the solves together. Ctrl-C stops them and reports the designs so far.
    """
    has_weight = click.get_current_context().get_parameter_source("risk_weight") != ParameterSource.DEFAULT
    if rule is None and (limits or side or group or has_weight):
        raise click.UsageError(
            "--limits, --side, --group and --risk-weight go with --rule; else give --risk-weights"
        )
    sites = None
    if rule is None:
        checked_weights(risk_weights, options)
    elif risk_weights:
        raise click.UsageError("--rule takes one --risk-weight, not --risk-weights")
    else:
        sites = counted_sites(loaded.instance, loaded.document, rule, group)
        checked_sweep(loaded.instance, rule, limits, side, sites)
    check_exports(exports, None)
    with asking(options.time_limit) as inquiry:
        from solver.analysis.frontier import frontier
        from solver.analysis.sweep import sweep

        asked = inquiry(loaded.instance, options)
        answer = (
            frontier(asked, risk_weights) if rule is None else sweep(asked, rule, limits, side, sites=sites)
        )
    deliver(answer, loaded, exports, as_json)
