"""Scenarios from a forecast: those that an instance is stored with, and fresh ones to test a design on."""

from solver.formats.errors import Fault, Faults, InputError
from solver.formats.forecast.drawing import Forecast
from solver.formats.forecast.wording import described
from solver.formats.limits import DEFAULT_LIMITS, Limits
from solver.formats.parts import Part, Record, value_of
from solver.formats.selections import Selections

__all__ = ["describe_forecast", "fresh_scenarios", "stored_forecast"]


def stored_forecast(document: Record, limits: Limits = DEFAULT_LIMITS) -> Forecast:
    """The forecast of a loaded document."""
    if document.get("forecast") is None:
        raise InputError([Fault("/forecast", "is required: there is nothing to draw scenarios from")])
    faults = Faults()
    edges, nodes, commodities = (
        Part(kind, document[kind], faults) for kind in ("edges", "nodes", "commodities")
    )
    selections = Selections(edges, nodes, limits, faults)
    forecast = Forecast(document["forecast"], commodities, selections, faults)
    faults.raise_any()
    return forecast


def fresh_scenarios(
    document: Record, samples: int, seed: int = 0, limits: Limits = DEFAULT_LIMITS
) -> list[Record]:
    """Equally likely scenarios, independent of each other and, whatever the seed, of the stored ones.

    A history gives periods at random, with replacement.
    """
    return stored_forecast(document, limits).fresh(samples, seed, limits)


def describe_forecast(document: Record) -> list[str]:
    """Sentences on what a loaded document's forecast assumes, and on the time basis of its costs."""
    return described(stored_forecast(document), value_of("settings", document, "horizon"))
