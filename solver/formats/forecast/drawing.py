"""A checked forecast, and the scenarios that are drawn from it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.formats.errors import Fault, Faults, InputError
from solver.formats.fields import MAX_FACTOR
from solver.formats.forecast.history import History
from solver.formats.limits import Limits
from solver.formats.parts import Part, Record, value_of
from solver.formats.selections import Selections

_STORED, _FRESH = 0, 1  # streams of random numbers that never coincide
_BYTES_PER_VALUE = 32  # of a number in a list


class Outage(NamedTuple):
    edges: Sequence[int]
    nodes: Sequence[int]
    probability: float
    availability: float


class Forecast:
    """Draw from it only once `faults` is known to be empty."""

    def __init__(self, record: Record, commodities: Part, selections: Selections, faults: Faults) -> None:
        self.record, self._selections = record, selections
        self.samples, self.seed = (int(value_of("forecast", record, key)) for key in ("samples", "seed"))
        self.growth: float = value_of("forecast", record, "growth")
        self.distribution, usual, self.correlation = (
            value_of("forecast_demand", record.get("demand") or {}, key)
            for key in ("distribution", "spread", "correlation")
        )
        self.mean = commodities.numbers("demand")
        self.spread = np.nan_to_num(commodities.numbers("spread"), nan=usual)
        self.history = None
        if record.get("history") is not None:
            self.history = History(Part("history", record["history"], faults, "/forecast"), commodities)
            if not record["history"]:
                faults.add("/forecast/history", "needs at least one row")
            if record.get("demand") is not None:
                faults.add("/forecast/demand", "must be left out, since the history stands in its place")
        elif not faults.holds("/forecast/history"):
            for commodity in np.flatnonzero(np.isnan(self.mean)).tolist():
                commodities.fault(commodity, "demand", "is required, as the mean of the forecast")
        self.outages = self._outages(Part("outages", record.get("outages"), faults, "/forecast"))

    @property
    def count(self) -> int:
        """How many scenarios an instance is stored with."""
        return len(self.history.periods) if self.history else self.samples

    def check_size(self, limits: Limits) -> None:
        self._check_size(self.count, limits, "/forecast/history" if self.history else "/forecast/samples")

    def stored(self) -> list[Record]:
        rng = np.random.default_rng([self.seed, _STORED])
        if self.history:
            return self._scenarios(self.history.periods, self.history.demand, rng)
        return self._scenarios(_numbered("s", self.count), self._demands(self.count, rng), rng)

    def check_fresh(self, samples: int, limits: Limits) -> None:
        self._check_size(samples, limits, "/samples")
        if self.history:
            self.check_size(limits)

    def fresh(self, samples: int, seed: int, limits: Limits) -> list[Record]:
        self.check_fresh(samples, limits)
        rng = np.random.default_rng([seed, _FRESH])
        demand = rng.choice(self.history.demand, samples) if self.history else self._demands(samples, rng)
        return self._scenarios(_numbered("draw-", samples), demand, rng)

    def _outages(self, part: Part) -> list[Outage]:
        outages = []
        for number, record in enumerate(part.records):
            pointer = f"{part.pointer}/{number}"
            self._selections.check_names_something(record, pointer)
            struck = self._selections.edges(record, pointer), self._selections.nodes(record, pointer)
            shares = (value_of("outages", record, key) for key in ("probability", "availability"))
            outages.append(Outage(*struck, *shares))
        return sorted(outages, key=lambda outage: -outage.availability)  # so that the worst is applied last

    def _check_size(self, count: int, limits: Limits, pointer: str) -> None:
        limits.check("max_scenarios", count, "scenarios", pointer)
        width = len(self.mean) + sum(1 + len(outage.edges) + len(outage.nodes) for outage in self.outages)
        size = count * width * _BYTES_PER_VALUE
        limits.check("max_bytes", size, f"bytes for {count:,} scenarios of {width:,} values", pointer)

    def _demands(self, count: int, rng: np.random.Generator) -> Floats:
        """One shock that all share, mixed with each commodity's own."""
        shared, own = rng.standard_normal((count, 1)), rng.standard_normal((count, len(self.mean)))
        share = self._shared_variance()
        shock = np.sqrt(share) * shared + np.sqrt(1 - share) * own
        if self.distribution == "lognormal":
            variance = np.log1p(self.spread**2)
            factor = np.exp(np.sqrt(variance) * shock - variance / 2)
        elif self.distribution == "uniform":
            from scipy.special import ndtr  # slow to load

            factor = 1 + np.sqrt(12) * self.spread * (ndtr(shock) - 0.5)
        else:
            factor = 1 + self.spread * shock
        demand: Floats = self.mean * np.maximum(factor, 0)
        return demand

    def _shared_variance(self) -> Floats:
        """The correlation of the normal shocks that gives the demands theirs, if their spreads are equal."""
        share: Floats = np.full(len(self.mean), float(self.correlation))
        if self.distribution == "lognormal":
            squares = self.spread**2
            np.divide(np.log1p(share * squares), np.log1p(squares), out=share, where=squares > 0)
        elif self.distribution == "uniform":
            share = np.minimum(2 * np.sin(np.pi * share / 6), 1)
        return share

    def _scenarios(self, names: Sequence[str], demand: Floats, rng: np.random.Generator) -> list[Record]:
        demand = demand * self.growth
        if demand.max() > MAX_FACTOR:
            raise InputError([Fault("/forecast", f"gives demands above {MAX_FACTOR:g}; use larger units")])
        scenarios: list[Record] = [
            {"id": name, "demand": [float(f"{amount:.10g}") for amount in row.tolist()]}
            for name, row in zip(names, demand, strict=True)
        ]
        edge_ids, node_ids = self._selections.ids
        for outage in self.outages:
            shares = {
                "availability": {edge_ids[edge]: outage.availability for edge in outage.edges},
                "node_availability": {node_ids[node]: outage.availability for node in outage.nodes},
            }
            for scenario in np.flatnonzero(rng.random(len(names)) < outage.probability):
                for key in filter(shares.get, shares):
                    scenarios[scenario].setdefault(key, {}).update(shares[key])
        return scenarios


def _numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, count + 1)]
