"""Edges between groups of nodes, made from the distances between them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.arrays import Floats, Ints
from solver.formats.errors import Faults, listed, shown
from solver.formats.fields import MAX_AMOUNT, MAX_FACTOR, MAX_ID_LENGTH
from solver.formats.limits import Limits
from solver.formats.parts import Part, Record, value_of
from solver.formats.selections import Selections

EARTH_RADIUS_KM = 6371.0088
_PRICES = ("cost_per_km", "fixed_cost", "fixed_cost_per_km")
_MOST_ENTRIES = 100  # each is a search over its groups, however few lanes it finds


def great_circle_km(first: Floats, second: Floats) -> Floats:
    """Between places given as [..., longitude and latitude] in degrees."""
    (x1, y1), (x2, y2) = (np.moveaxis(np.radians(places), -1, 0) for places in (first, second))
    haversine = np.sin((y2 - y1) / 2) ** 2 + np.cos(y1) * np.cos(y2) * np.sin((x2 - x1) / 2) ** 2
    km: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return km


def are_degrees(x: float, y: float) -> bool:
    return -180 <= x <= 360 and abs(y) <= 90


class _Search:
    """Finds each target's nearest sources, and can count them first."""

    def __init__(self, lane: Record, sources: list[int], targets: list[int], places: Floats) -> None:
        from scipy.spatial import KDTree  # slow to load, and most documents have no lanes

        self.lane, self.sources, self.targets = lane, np.array(sources), np.array(targets)
        self.is_within_group = sources == targets
        self._places = places
        self._tree, self._points = KDTree(_on_sphere(places[sources])), _on_sphere(places[targets])
        self._detour, self._max_km = (value_of("lanes", lane, key) for key in ("detour", "max_km"))
        # Within a group each target finds itself too.
        wanted = min(int(lane.get("nearest") or len(sources)) + self.is_within_group, len(sources))
        self._found = np.full(len(targets), wanted)
        angle = self._max_km / self._detour / EARTH_RADIUS_KM
        if angle < np.pi:
            chord = 2 * np.sin(angle / 2) + 1e-12
            in_reach = self._tree.query_ball_point(self._points, chord, return_length=True)
            self._found = np.minimum(self._found, in_reach)

    def count(self, directed: bool) -> int:
        """At least so many lanes will be found."""
        pairs = int(self._found.sum()) - self.is_within_group * len(self.targets)
        return pairs // 2 if self.is_within_group and not directed else pairs

    def pairs(self) -> tuple[Ints, Ints, Floats]:
        """Sources, targets and lengths: target by target, the nearest first."""
        nearest: list[Ints] = [np.empty(0, np.int64)] * len(self.targets)
        for count in np.unique(self._found[self._found > 0]).tolist():
            rows = np.flatnonzero(self._found == count)
            found = self._tree.query(self._points[rows], count)[1].reshape(len(rows), count)
            for row, sources in zip(rows, found, strict=True):
                nearest[row] = sources[sources != row][: count - 1] if self.is_within_group else sources
        source = self.sources[np.concatenate(nearest)]
        target = np.repeat(self.targets, [len(sources) for sources in nearest])
        km = great_circle_km(self._places[source], self._places[target]) * self._detour
        return source[km <= self._max_km], target[km <= self._max_km], km[km <= self._max_km]


@dataclass(frozen=True)
class LaneMaker:
    nodes: Part
    edges: Part
    selections: Selections
    directed: bool
    faults: Faults
    warnings: list[str]

    def make(self, lanes: Part, limits: Limits) -> list[Record]:
        """The edges that the lanes add to those listed by hand. Raises any faults found so far."""
        searches = self._searches(lanes)
        count = sum(search.count(self.directed) for search in searches)
        limits.check("max_edges", count, "lanes (`nearest` or `max_km` makes fewer)", "/lanes")
        ends = self.edges.ends("source", "target", self.nodes)
        joined = set(map(self._pair, *(end.tolist() for end in ends)))
        names, taken, made = self.nodes.ids, set(self.edges.index), []
        for number, search in enumerate(searches):
            sources, targets, lengths = search.pairs()
            self._check_prices(search.lane, float(lengths.max(initial=0)), f"/lanes/{number}")
            self._warn_of_strays(search, targets)
            for source, target, km in zip(sources.tolist(), targets.tolist(), lengths.tolist(), strict=True):
                if (pair := self._pair(source, target)) not in joined:
                    joined.add(pair)
                    name = free_name(f"{names[source]}-{names[target]}", taken)
                    made.append({"id": name, "source": names[source], "target": names[target]})
                    made[-1] |= _values(search.lane, km)
        if not made and not self.edges.records:
            self.faults.add("/lanes", "make no edge: no two of their nodes are within max_km")
        self.faults.raise_any()
        return made

    def _pair(self, source: int, target: int) -> tuple[int, int]:
        return (source, target) if self.directed or source < target else (target, source)

    def _searches(self, lanes: Part) -> list[_Search]:
        if len(lanes) > _MOST_ENTRIES:
            self.faults.add("/lanes", f"must have at most {_MOST_ENTRIES} entries, not {len(lanes):,}")
        self.faults.raise_any()
        places = np.column_stack([self.nodes.numbers("x"), self.nodes.numbers("y")])
        groups = []
        for number, lane in enumerate(lanes.records):
            groups.append(
                [self.selections.group(lane[key], f"/lanes/{number}/{key}") for key in ("from", "to")]
            )
            if all(lane.get(key) is None for key in _PRICES):
                lanes.fault(number, "cost_per_km", "is required, unless the lanes have a fixed cost")
        self._check_places(sorted({node for pair in groups for group in pair for node in group}), places)
        self.faults.raise_any()
        return [_Search(lane, a, b, places) for lane, (a, b) in zip(lanes.records, groups, strict=True)]

    def _check_places(self, nodes: list[int], places: Floats) -> None:
        for node, (x, y) in zip(nodes, places[nodes].tolist(), strict=True):
            if np.isnan(x):
                self.nodes.fault(node, "x", "is required, since lanes need its longitude and latitude")
            elif not are_degrees(x, 0):
                self.nodes.fault(node, "x", f"must be a longitude, since lanes are made from it, not {x:g}")
            elif not are_degrees(0, y):
                self.nodes.fault(node, "y", f"must be a latitude, since lanes are made from it, not {y:g}")

    def _check_prices(self, lane: Record, longest: float, pointer: str) -> None:
        values = _values(lane, longest)
        for key, price, most in (
            ("cost_per_km", "unit_cost", MAX_FACTOR),
            ("fixed_cost_per_km", "fixed_cost", MAX_AMOUNT),
        ):
            if values.get(price, 0) > most:
                self.faults.add(f"{pointer}/{key}", f"makes a {price} above {most:g}; use larger units")

    def _warn_of_strays(self, search: _Search, reached: Ints) -> None:
        names = self.nodes.ids
        if strays := [names[node] for node in np.setdiff1d(search.targets, reached)]:
            self.warnings.append(f"No lane from {shown(search.lane['from'])} reaches {listed(strays)}.")


def free_name(name: str, taken: set[str]) -> str:
    """The name, cut to fit and numbered if it is taken. It is then taken itself."""
    free, number = name[:MAX_ID_LENGTH], 1
    while free in taken:
        number = number + 1 if number < 100 else max(number + 1, len(taken))  # never a long search
        free = f"{name[: MAX_ID_LENGTH - 10]}-{number}"
    taken.add(free)
    return free


def _values(lane: Record, km: float) -> dict[str, Any]:
    values: dict[str, Any] = {"status": "available"}
    if lane.get("fixed_cost") is not None or lane.get("fixed_cost_per_km") is not None:
        fixed_cost = (lane.get("fixed_cost") or 0) + _rounded((lane.get("fixed_cost_per_km") or 0) * km)
        values = {"fixed_cost": fixed_cost}
    if lane.get("capacity") is not None:
        values["capacity"] = lane["capacity"]
    return values | {"unit_cost": _rounded((lane.get("cost_per_km") or 0) * km), "distance": _rounded(km)}


def _rounded(value: float) -> float:
    """Without the last digits, which differ between machines and would change the instance's id."""
    return float(f"{value:.10g}")


def _on_sphere(places: Floats) -> Floats:
    x, y = np.radians(places).T
    return np.column_stack([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)])
