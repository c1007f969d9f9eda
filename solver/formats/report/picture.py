"""The report's map, as shapes with their places on the paper."""

import math
from collections.abc import Iterator
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.formats.maps.land import east_west_scale
from solver.formats.report.decision import Moves
from solver.formats.report.plan import Plan
from solver.formats.report.service import Service

WIDTH, _MOST_HEIGHT, _MARGIN = 700, 470, 30
_PALETTE = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#7b52ab",
    "#8c6d31",
    "#b5b820",
    "#e7485e",
    "#17807e",
)
_LINK, _FEEDER, _CLOSED = "#26828e", "#6b7a8a", "#d55e00"
_LETTER, _LINE = 5.9, 11  # a label's width per letter, and its height
_SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, 1), (-1, -1), (1, 1))
_ANCHORS = {-1: "end", 0: "middle", 1: "start"}
_MOST_LABELS = 60
_STRESSED = ("open", "closing", "supply")

Box = tuple[float, float, float, float]


class Line(NamedTuple):
    ends: list[list[float]]
    colour: str
    width: float
    is_closed: bool = False


class Mark(NamedTuple):
    kind: str  # open, closing, supply, customer, unused or node
    name: str
    x: float
    y: float
    radius: float
    colour: str | None
    use: float = 1.0


def picture(plan: Plan, service: Service | None, moves: Moves) -> dict[str, Any]:
    paper = _Paper(plan)
    at = dict(zip(plan.nodes, paper.project(plan.places).tolist(), strict=True))
    sources = {each.name: each.source for each in service.customers} if service else {}
    is_served_by_sources = bool(plan.sites or len(plan.instance.supplies))
    serving = set(sources.values()) if is_served_by_sources else set()
    colours = dict(
        zip(sorted((name for name in plan.nodes if name in serving), key=at.__getitem__), cycle(_PALETTE))
    )
    marks = list(_marks(plan, service, moves, at, colours))
    lines = list(_lines(plan, service, moves, at, colours))
    return {
        "width": WIDTH,
        "height": paper.height,
        "land": None if plan.land is None else [_points(paper.project(ring)) for ring in plan.land],
        "lines": lines,
        "marks": marks,
        "labels": list(_labels(marks, lines, paper.height)),
        "kinds": {mark.kind for mark in marks},
        "has_colours": bool(colours),
    }


class _Paper:
    def __init__(self, plan: Plan) -> None:
        self._axes = np.array([1 if plan.land is None else east_west_scale(plan.places), -1])
        points = plan.places * self._axes
        span = np.maximum(np.ptp(points, axis=0), 1e-12)
        self._scale = ((np.array([WIDTH - 2 * _MARGIN, _MOST_HEIGHT]) - 2 * _MARGIN) / span).min()
        self._middle = points.min(axis=0) + span / 2
        self.height = max(round(span[1] * self._scale) + 2 * _MARGIN, 240)

    def project(self, places: Floats) -> Floats:
        centre = np.array([WIDTH, self.height]) / 2
        return np.asarray((places * self._axes - self._middle) * self._scale + centre).round(1)


def _points(points: Any) -> str:
    return " ".join(f"{x:g},{y:g}" for x, y in points)


def _lines(
    plan: Plan, service: Service | None, moves: Moves, at: dict[str, list[float]], colours: dict[str, str]
) -> Iterator[Line]:
    carried = dict.fromkeys(plan.solution["design"], 0.0) | (service.carried if service else {})
    most, widest = max(carried.values(), default=0) or 1, 5 if len(carried) < 200 else 2.5
    customers = {each.name for each in service.customers} if service else set()
    for move in moves.edges:
        if move.action == "Close":
            yield Line([at[end] for end in plan.ends(move.name)], _CLOSED, 1.5, is_closed=True)
    for name, amount in sorted(carried.items(), key=lambda item: -item[1]):
        source, target = plan.ends(name)
        colour = _LINK if not colours else colours.get(source, _FEEDER) if target in customers else _FEEDER
        yield Line([at[source], at[target]], colour, round(widest * (0.12 + (amount / most) ** 0.6), 2))


def _marks(
    plan: Plan, service: Service | None, moves: Moves, at: dict[str, list[float]], colours: dict[str, str]
) -> Iterator[Mark]:
    """The most important first."""
    passing = service.throughput if service else {}
    sites = {move.name: move for move in moves.nodes if move.name in plan.sites}
    sizes = {name: move.capacity or passing.get(name, 0) for name, move in sites.items()}
    largest, scale = max(sizes.values(), default=0) or 1, 1 if len(plan.nodes) < 150 else 0.6
    for name, move in sites.items():
        if move.action == "Close":
            yield Mark("closing", name, at[name][0], at[name][1], 5, None)
        else:
            radius = round(scale * (5 + 6 * (sizes[name] / largest) ** 0.5), 1)
            use = round(min(passing.get(name, 0) / (sizes[name] or 1), 1), 3)
            yield Mark("open", name, at[name][0], at[name][1], radius, colours.get(name, _FEEDER), use)
    drawn = set(plan.sites)
    for name in (plan.instance.node_ids[node] for node in plan.instance.supplies.node):
        if name not in drawn:
            drawn.add(name)
            yield Mark("supply", name, at[name][0], at[name][1], 7, colours.get(name))
    for each in service.customers if service and colours else ():
        if service and each.name not in drawn:
            drawn.add(each.name)
            radius = round(scale * (2.5 + 4 * (each.demand / service.customers[0].demand) ** 0.5), 1)
            yield Mark(
                "customer",
                each.name,
                at[each.name][0],
                at[each.name][1],
                radius,
                colours.get(each.source or ""),
            )
    for name in plan.nodes:
        if name not in sites and (name in plan.sites or name not in drawn):
            yield Mark(
                "unused" if name in plan.sites else "node", name, at[name][0], at[name][1], 3.5 * scale, None
            )


def _labels(
    marks: list[Mark], lines: list[Line], height: float
) -> Iterator[tuple[Mark, str, float, float, str]]:
    """Those that find room beside their marks."""
    named = [mark for mark in marks if len(marks) <= _MOST_LABELS or mark.kind in _STRESSED]
    taken: list[Box] = [(m.x - m.radius, m.y - m.radius, m.x + m.radius, m.y + m.radius) for m in named]
    for mark in named[:_MOST_LABELS]:
        text = mark.name if len(mark.name) <= 22 else f"{mark.name[:21]}…"
        half = _LETTER * len(text) * (0.58 if mark.kind in _STRESSED else 0.5)
        for across, down in _sides(mark, lines):
            x, y = mark.x + across * (mark.radius + 3 + half), mark.y + down * (mark.radius + 2 + _LINE / 2)
            box = left, top, right, bottom = x - half, y - _LINE / 2, x + half, y + _LINE / 2
            is_inside = left >= 0 and top >= 0 and right <= WIDTH and bottom <= height
            if is_inside and not any(
                left < r and x0 < right and top < b and y0 < bottom for x0, y0, r, b in taken
            ):
                taken.append(box)
                yield mark, text, round(x - across * half, 1), round(y + 3.5, 1), _ANCHORS[across]
                break


def _sides(mark: Mark, lines: list[Line]) -> list[tuple[int, int]]:
    """Those furthest from the mark's lines first."""
    far_ends = (end for line in lines if [mark.x, mark.y] in line.ends for end in line.ends)
    bearings = [math.atan2(y - mark.y, x - mark.x) for x, y in far_ends if (x, y) != (mark.x, mark.y)]

    def crowding(side: tuple[int, int]) -> float:
        return max([0.6, *(math.cos(each - math.atan2(side[1], side[0])) for each in bearings)])

    return sorted(_SIDES, key=crowding)
