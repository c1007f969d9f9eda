"""What to open, close and resize, and that in a sentence."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from solver.formats.design_records import Record, built_edges, site_records
from solver.formats.report.figures import joined, percent
from solver.formats.report.plan import Plan
from solver.wording import counted

_ORDER = ("Open", "Build", "Resize", "Close", "Keep")
_MOST_LINKS_NAMED = 3


class Move(NamedTuple):
    action: str
    name: str
    size: str  # its modules
    size_before: str
    capacity: float | None
    cost: float  # fixed and module costs, or the closing cost
    peak_utilisation: float | None


class Moves(NamedTuple):
    nodes: list[Move]
    edges: list[Move]


def moves(plan: Plan) -> Moves:
    """Against the baseline, or else against what is there: whatever is required or has a closing cost."""
    return Moves(_moves(plan, "nodes", "sites", plan.nodes), _moves(plan, "edges", "design", plan.edges))


def headline(plan: Plan, found: Moves) -> tuple[str, str]:
    """What to do, and what that costs."""
    steps = [*_site_steps(found.nodes), *_link_steps(plan, found.edges)]
    todo = "; ".join(steps) or "build nothing new"
    return f"{todo[0].upper()}{todo[1:]}.", _outcome(plan)


def without_design(plan: Plan) -> tuple[str, str]:
    if diagnosis := plan.solution.get("diagnosis"):
        return "No plan meets all that is asked.", diagnosis["summary"]
    return "No plan was found in the time given.", "Nor is it proven that there is none. Allow more time."


def _moves(plan: Plan, kind: str, key: str, assets: Mapping[str, Record]) -> list[Move]:
    old = plan.baseline.solution if plan.baseline else {}
    existing = (
        name for name, each in assets.items() if each.get("closing_cost") or each.get("status") == "required"
    )
    before, after = set(old.get(key) or () if old else existing), set(plan.solution.get(key) or ())
    had, has = ((each.get("modules") or {}).get(kind, {}) for each in (old, plan.solution))
    wanted = {**plan.solution, key: [*after, *has]}
    rows = (site_records if kind == "nodes" else built_edges)(wanted, plan.flows, plan.document)
    uses = {row.get("site", row.get("edge")): row for row in rows}
    found = []
    for name, asset in assets.items():
        sizes, use = (_size(asset, each.get(name, {})) for each in (has, had)), uses.get(name, {})
        size, size_before = sizes
        if name in before - after:
            found.append(Move("Close", name, "", size_before, None, asset.get("closing_cost") or 0, None))
            continue
        if name in after - before:
            action = "Open" if kind == "nodes" else "Build"
        elif size != size_before:
            action = "Resize"
        elif name in after or size:
            action = "Keep"
        else:
            continue
        offered = {str(module["id"]): module for module in asset.get("modules") or ()}
        cost, added = (
            sum(count * offered[module][part] for module, count in has.get(name, {}).items())
            for part in ("cost", "capacity")
        )
        cost += (asset.get("fixed_cost") or 0) * (name in after)
        capacity = (asset.get("capacity") or 0) + added if offered else asset.get("capacity")
        is_assignment = kind == "edges" and asset.get("status") == "available" and not offered
        if not is_assignment:  # a single-sourced customer's lane is nothing to build
            found.append(Move(action, name, size, size_before, capacity, cost, use.get("peak_utilisation")))
    return sorted(found, key=lambda move: _ORDER.index(move.action))


def _size(asset: Record, counts: Mapping[str, int]) -> str:
    if asset.get("max_modules") == 1:
        return ", ".join(counts)
    return ", ".join(f"{count} × {module}" for module, count in sorted(counts.items()))


def _site_steps(sites: list[Move]) -> Iterator[str]:
    for action in _ORDER:
        if names := [
            each.name + (f" ({each.size})" if each.size else "") for each in sites if each.action == action
        ]:
            yield f"{action.lower()} {joined(names)}"


def _link_steps(plan: Plan, links: list[Move]) -> Iterator[str]:
    for action in _ORDER:
        if names := [each.name for each in links if each.action == action]:
            is_few = len(names) <= _MOST_LINKS_NAMED
            yield f"{action.lower()} {joined(names) if is_few else counted(len(names), 'link')}"
    modules = (plan.solution.get("modules") or {}).get("edges", {})
    if count := sum(sum(counts.values()) for counts in modules.values()):
        yield f"equip the links with {counted(count, 'module')} in all"


def _outcome(plan: Plan) -> str:
    if diagnosis := plan.solution.get("diagnosis"):
        return f"This design fails. {diagnosis['summary']}"
    cost = f"The expected cost is {plan.money(plan.expected_cost)}"
    if not plan.baseline:
        return f"{cost}."
    if (saving := plan.saving) is None:
        return f"{cost}. No saving can be given, since {plan.baseline.name} cannot carry every scenario."
    if not saving:
        return f"{cost}, the same as for {plan.baseline.name}."
    share = f" ({percent(abs(saving) / plan.baseline_cost)})" if plan.baseline_cost else ""
    way = "less" if saving > 0 else "more"
    return f"{cost}, which is {plan.money(abs(saving))}{share} {way} than for {plan.baseline.name}."
