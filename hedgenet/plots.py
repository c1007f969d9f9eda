"""Plotly figures that need no network. Plotly reads text as HTML, so every name is escaped."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from html import escape
from itertools import pairwise
from typing import Any

import plotly.graph_objects as go

from hedgenet.notebook import plan_headline
from solver.formats.document import Document
from solver.formats.errors import InputError, shown, suggestion
from solver.formats.fields import id_text
from solver.formats.maps.layout import lay_out
from solver.formats.selections import is_site
from solver.wording import amount

_BLUE, _ORANGE, _GREY = "#2166ac", "#d95f02", "#8c939b"
_WIDTHS = 5  # a trace has one width, so loads are drawn in so many classes
_MOST_LABELS = 40
_MARKERS = {
    "Node": {"size": 6, "color": "#444b53"},
    "Site": {"size": 11, "color": _ORANGE, "symbol": "square-open"},
    "Closed site": {"size": 10, "color": _GREY, "symbol": "square-open"},
    "Open site": {"size": 14, "color": _ORANGE, "symbol": "square"},
}


def network_map(document: Document) -> go.Figure:
    drawing = _Map(document, ())
    drawing.add_edges("Edge", drawing.ends, {"width": 1, "color": _GREY})
    drawing.add_nodes(None, {})
    return drawing.finished(document.get("name") or "")


def plan_map(
    document: Document, solution: Document, flows: Sequence[Document], scenario: str | None
) -> go.Figure:
    """Edges that are neither built nor used are left out."""
    if solution["design"] is None:
        return network_map(document).update_layout(title=plan_headline(solution))
    weights = {each["id"]: each["probability"] for each in solution["scenarios"]}
    if scenario is not None:
        if scenario not in weights:
            raise InputError(f"there is no scenario {shown(scenario)}{suggestion(str(scenario), weights)}")
        weights = {scenario: 1}
    loads: dict[str, Counter[str]] = {"edges": Counter(), "nodes": Counter()}
    for flow in (flow for flow in flows if flow["scenario"] in weights):
        for kind, by_id in loads.items():
            by_id.update({use["id"]: use["load"] * weights[flow["scenario"]] for use in flow[kind]})
    used = +loads["edges"]
    drawing = _Map(document, {*solution["design"], *used})
    idle = [edge for edge in solution["design"] if edge not in used]
    drawing.add_edges("Built, carrying nothing", idle, {"width": 1.5, "color": _GREY, "dash": "dot"})
    classes, most = defaultdict(list), max(used.values(), default=0)
    for edge, load in used.items():
        classes[math.ceil(_WIDTHS * (load / most))].append(edge)
    for width, edges in sorted(classes.items()):
        name = f"Flow up to {amount(most * width / _WIDTHS)}"
        drawing.add_edges(name, edges, {"width": 1.3 * width, "color": _BLUE})
    notes = {kind: _notes(loads[kind], solution["modules"][kind]) for kind in loads}
    drawing.add_edge_notes({edge: notes["edges"].get(edge, "") for edge in (*idle, *used)})
    drawing.add_nodes(set(solution["sites"]), notes["nodes"])
    return drawing.finished(f"{plan_headline(solution)}: {'mean flows' if scenario is None else scenario}")


def answer_chart(result: Document, money: str | None) -> go.Figure | None:
    """None where a map says more."""
    unit = f" ({escape(money)})" if money else ""
    if result["kind"] == "frontier" and result.get("sweep"):
        line = _line(result["limits"], "limit", "objective")
        return _chart([line], f"Limit of {escape(result['sweep']['rule'])}", f"Objective{unit}")
    if result["kind"] == "frontier":
        return _chart(
            [_line(result["points"], "risk", "expected_cost")], f"Risk{unit}", f"Expected cost{unit}"
        )
    if result["kind"] == "stress" and result["histogram"]:
        ends, counts = result["histogram"]["edges"], result["histogram"]["counts"]
        middles = [(low + high) / 2 for low, high in pairwise(ends)]
        return _chart([go.Bar(x=middles, y=counts, marker_color=_BLUE)], f"Cost{unit}", "Draws")
    if result["kind"] == "regret":
        rows = result["scenarios"]
        return _chart([_bars(rows, [row["regret"] for row in rows])], "Scenario", f"Regret{unit}")
    if result["kind"] == "compare":
        rows = result["comparison"]["scenarios"]
        changes = [row["total_cost"]["change"] for row in rows]
        return _chart([_bars(rows, changes)], "Scenario", f"Change in cost{unit}")
    return None


def _line(rows: list[Document], x: str, y: str) -> go.Scatter:
    return go.Scatter(
        x=[row[x] for row in rows], y=[row[y] for row in rows], mode="lines+markers", line_color=_BLUE
    )


def _bars(rows: list[Document], values: list[float | None]) -> go.Bar:
    return go.Bar(x=[escape(row["id"]) for row in rows], y=values, marker_color=_BLUE)


def _chart(traces: list[Any], across: str, up: str) -> go.Figure:
    axis = {"title": across} | ({"type": "category"} if across == "Scenario" else {})
    return go.Figure(traces, {"template": "plotly_white", "xaxis": axis, "yaxis": {"title": up}})


def _notes(loads: Counter[str], modules: dict[str, dict[str, int]]) -> dict[str, str]:
    notes = {name: f"<br>carries {amount(load)}" for name, load in loads.items()}
    for name, counts in modules.items():
        notes[name] = notes.get(name, "") + "".join(f"<br>{n} × {escape(each)}" for each, n in counts.items())
    return notes


class _Map:
    def __init__(self, document: Document, shown_edges: Iterable[str]) -> None:
        layout = lay_out(document, list(shown_edges))
        self._places = {node["id"]: (node["x"], node["y"]) for node in layout["nodes"]}
        self._sites = {id_text(node["id"]) for node in document["nodes"] if is_site(node)}
        self._traces: list[go.Scatter] = []
        self.ends = {
            id_text(edge["id"]): [self._places[id_text(edge[end])] for end in ("source", "target")]
            for edge in document["edges"]
        }
        across, up = zip(*self._places.values(), strict=True)
        is_geographic = not layout["automatic"] and max(map(abs, across)) <= 360 and max(map(abs, up)) < 85
        self._stretch = 1 / math.cos(math.radians((min(up) + max(up)) / 2)) if is_geographic else 1

    def add_edges(self, name: str, edges: Iterable[str], line: Document) -> None:
        self._add(
            [point for edge in edges for point in (*self.ends[edge], (None, None))],
            name=name,
            mode="lines",
            line=line,
            hoverinfo="skip",
        )

    def add_edge_notes(self, notes: dict[str, str]) -> None:
        middles = [tuple((a + b) / 2 for a, b in zip(*self.ends[edge], strict=True)) for edge in notes]
        texts = [escape(edge) + note for edge, note in notes.items()]
        self._add(middles, mode="markers", opacity=0, hovertext=texts, hoverinfo="text", showlegend=False)

    def add_nodes(self, opened: set[str] | None, notes: dict[str, str]) -> None:
        kinds = defaultdict(list)
        for node in self._places:
            site = "Site" if opened is None else "Open site" if node in opened else "Closed site"
            kinds[site if node in self._sites else "Node"].append(node)
        for kind, marker in _MARKERS.items():
            is_labelled = len(kinds[kind] if kind == "Open site" else self._places) <= _MOST_LABELS
            self._add(
                [self._places[node] for node in kinds[kind]],
                name=kind,
                mode="markers+text" if is_labelled else "markers",
                marker=marker,
                text=[escape(node) for node in kinds[kind]],
                textposition="top center",
                hovertext=[escape(node) + notes.get(node, "") for node in kinds[kind]],
                hoverinfo="text",
            )

    def finished(self, title: str) -> go.Figure:
        layout = {
            "template": "plotly_white",
            "title": escape(title),
            "height": 600,
            "margin": {"l": 10, "r": 10, "t": 50, "b": 10},
            "xaxis": {"visible": False},
            "yaxis": {"visible": False, "scaleanchor": "x", "scaleratio": self._stretch},
        }
        return go.Figure(self._traces, layout)

    def _add(self, points: Sequence[tuple[Any, ...]], **style: Any) -> None:
        if points:
            across, up = zip(*points, strict=True)
            self._traces.append(go.Scatter(x=across, y=up, **style))
