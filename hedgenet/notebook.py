"""Summaries as text and as HTML. Every name is escaped."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from solver.formats.figures import PROVEN_GAP, figure_rows, proof_rows
from solver.model.design import module_rows
from solver.model.instance import Instance
from solver.wording import amount, counted, named, proven_gap

_LEFT = 'style="text-align:left"'
_STATUS = {
    "optimal": "Optimal plan",
    "feasible": "Feasible plan",
    "infeasible": "Infeasible",
    "unknown": "No plan found, and none ruled out",
}


def network_line(instance: Instance) -> str:
    sites = int((~instance.nodes.available).sum())
    nodes = counted(instance.num_nodes, "node") + f" ({counted(sites, 'site')})" * (sites > 0)
    goods = f"{instance.num_commodities:,} commodit{'y' if instance.num_commodities == 1 else 'ies'}"
    return ", ".join(
        [nodes, counted(instance.num_edges, "edge"), goods, counted(instance.num_scenarios, "scenario")]
    )


def network_html(instance: Instance, warnings: Sequence[str]) -> str:
    return card(instance.name, [network_line(instance), *warnings])


def plan_headline(solution: Mapping[str, Any]) -> str:
    stopped = ", interrupted" * (solution["stop_reason"] == "cancelled")
    return f"{_STATUS[solution['status']]}{stopped}"


def plan_rows(solution: Mapping[str, Any], money: str | None) -> list[tuple[str, str]]:
    unit = f" {money}" if money else ""
    rows = [
        (row.name, proven_gap(value) if row.name == PROVEN_GAP else amount(value) + unit)
        for row in (*figure_rows(solution), *proof_rows(solution))
        if (value := row.values[0]) is not None
    ]
    modules = [
        f"{count} × {module} on {asset}" for _, asset, module, count in module_rows(solution["modules"])
    ]
    parts = {"Sites": solution["sites"], "Edges": solution["design"], "Modules": modules}
    rows += [(name, named(listed)) for name, listed in parts.items() if listed]
    notes = {"Cause": solution["diagnosis"], "Unavoidable": solution["unavoidable"]}
    return rows + [(name, note["summary"]) for name, note in notes.items() if note]


def card(title: str, paragraphs: Iterable[str] = (), rows: Iterable[tuple[str, str]] = ()) -> str:
    cells = "".join(
        f"<tr><th {_LEFT}>{escape(name)}</th><td {_LEFT}>{escape(text)}</td></tr>" for name, text in rows
    )
    body = "".join(f"<p>{escape(text)}</p>" for text in paragraphs) + f"<table>{cells}</table>" * bool(cells)
    # The classes keep a notebook from taking the text between two dollar signs for a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{escape(title)}</strong></p>{body}</div>'
