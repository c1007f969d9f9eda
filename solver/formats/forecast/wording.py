"""A forecast in the planner's words."""

from collections.abc import Iterator

from solver.formats.forecast.drawing import Forecast
from solver.formats.parts import Record

# The spread from which cutting off draws below 0 raises the mean by about a thousandth.
_CUT_FROM = {"normal": 0.42, "uniform": 0.6}


def described(forecast: Forecast, horizon: float) -> list[str]:
    return [_demand(forecast), _time_basis(forecast, horizon)]


def notes_on(forecast: Forecast, scenarios: list[Record], horizon: float) -> Iterator[str]:
    """What to tell the user whose scenarios these have become."""
    yield from described(forecast, horizon)
    if forecast.outages:
        struck = sum("availability" in each or "node_availability" in each for each in scenarios)
        advice = "" if struck else " The plan will not guard against them: draw more, or use `survive`."
        yield f"Outages struck in {struck:,} of the {len(scenarios):,} scenarios.{advice}"
    if forecast.history:
        yield from forecast.history.warnings()
        if forecast.record.get("samples") not in (None, forecast.count):
            yield "`samples` has no effect beside a history, where each period is a scenario."
    elif forecast.spread.max() > _CUT_FROM.get(forecast.distribution, forecast.spread.max()):
        yield "Some draws fall below 0 and count as 0, which raises the mean. Lognormal ones never do."


def _demand(forecast: Forecast) -> str:
    growth = "" if forecast.growth == 1 else f" All demand is multiplied by {forecast.growth:g} for growth."
    if forecast.history:
        return f"The history gives {forecast.count:,} equally likely scenarios, one per period.{growth}"
    least, most = forecast.spread.min(), forecast.spread.max()
    spread = f"{100 * least:g}%" + (f" to {100 * most:g}%" if most > least else "")
    shape = (
        f"is {forecast.distribution}, with a spread of {spread} and a correlation of {forecast.correlation:g}"
    )
    return (
        f"The forecast draws {forecast.count:,} equally likely scenarios with seed {forecast.seed}. "
        f"Demand {shape if most else 'does not vary'}.{growth}"
    )


def _time_basis(forecast: Forecast, horizon: float) -> str:
    period, in_year = (forecast.history and forecast.history.spacing()) or ("period", 0)
    basis = f"A scenario is one {period} of demand, and fixed costs are set against the running costs of "
    if horizon != 1:
        return f"{basis}{horizon:g} {period}s (`horizon`)."
    count = in_year or "the number of periods in a year"
    return f"{basis}one {period}. If fixed costs are yearly, set `horizon` to {count}."
