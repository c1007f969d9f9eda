"""What to open, close and resize, and that in a sentence."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from solver.formats.design_records import Record, peaks_of
from solver.formats.fields import id_text
from solver.formats.figures import change_sentences
from solver.formats.report.plan import TODAY, Plan
from solver.wording import counted, joined

_ORDER = ("Open", "Build", "Resize", "Close", "Keep")
_NEW = {"nodes": "Open", "edges": "Build"}
_MOST_SITES_NAMED, _MOST_LINKS_NAMED = 6, 3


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
    steps = [*_steps(found.nodes, "site", _MOST_SITES_NAMED), *_steps(found.edges, "link", _MOST_LINKS_NAMED)]
    todo = "; ".join([*steps, *_reassignments(plan)]) or "build nothing new"
    if plan.instance.survival.losses and plan.solution["objective"] is not None:
        todo += ", so that any one of the listed losses is survived"
    if plan.baseline and plan.baseline.name != TODAY:
        todo = f"against {plan.baseline.name}: {todo}"
        if closed := closed_in_both(plan):
            told = joined(closed) if len(closed) <= _MOST_SITES_NAMED else f"{len(closed):,} that exist"
            todo += f". Both close {told}"
    return f"{todo[0].upper()}{todo[1:]}.", _outcome(plan)


def without_design(plan: Plan) -> tuple[str, str]:
    if diagnosis := plan.solution.get("diagnosis"):
        return "No plan meets all that is asked.", diagnosis["summary"]
    return "No plan was found in the time given.", "Nor is it proven that there is none. Allow more time."


def _moves(plan: Plan, kind: str, key: str, assets: Mapping[str, Record]) -> list[Move]:
    old = plan.baseline.solution if plan.baseline else plan.solution if plan.is_today else {}
    before = set(old.get(key) or ()) if old else {name for name, each in assets.items() if _exists(each)}
    after = set(plan.solution.get(key) or ())
    had, has = ((each.get("modules") or {}).get(kind, {}) for each in (old, plan.solution))
    peaks = peaks_of(plan.flows, kind)
    found = []
    for name, asset in assets.items():
        if kind == "edges" and asset.get("status") == "available" and not asset.get("modules"):
            continue  # a design lists a single-sourced customer's lane, but there is nothing to build
        size, size_before = (_size(asset, each.get(name, {})) for each in (has, had))
        if name in before and name not in after:
            found.append(Move("Close", name, "", size_before, None, asset.get("closing_cost") or 0, None))
        elif name in after or size or size_before:
            is_new = name in after and name not in before
            action = _NEW[kind] if is_new else "Keep" if size == size_before else "Resize"
            capacity, cost = _with_modules(asset, has.get(name, {}))
            cost += (asset.get("fixed_cost") or 0) if name in after else 0
            use = peaks.get(name, {}).get("peak_utilisation")
            found.append(Move(action, name, size, size_before, capacity, cost, use))
    return sorted(found, key=lambda move: _ORDER.index(move.action))


def _exists(asset: Record) -> bool:
    return bool(asset.get("closing_cost")) or asset.get("status") == "required"


def _with_modules(asset: Record, counts: Mapping[str, int]) -> tuple[float | None, float]:
    """Its whole capacity, and what the modules cost."""
    offered = {id_text(module["id"]): module for module in asset.get("modules") or ()}
    added, cost = (
        sum(count * offered[name][part] for name, count in counts.items()) for part in ("capacity", "cost")
    )
    return (asset.get("capacity") or 0) + added if offered else asset.get("capacity"), cost


def _size(asset: Record, counts: Mapping[str, int]) -> str:
    if asset.get("max_modules") == 1:
        return ", ".join(counts)
    return ", ".join(f"{count} × {module}" for module, count in sorted(counts.items()))


def _steps(found: list[Move], noun: str, most_named: int) -> Iterator[str]:
    for action in _ORDER:
        names = [
            each.name + (f" ({each.size})" if each.size else "") for each in found if each.action == action
        ]
        if names:
            told = joined(names) if len(names) <= most_named else counted(len(names), noun)
            yield f"{action.lower()} {told}"


def _reassignments(plan: Plan) -> Iterator[str]:
    """Of customers with a single source. Their lanes cost nothing to build, so no move shows them."""
    if not plan.baseline:
        return
    old, new = (
        {target: source for source, target in map(plan.ends, plan.edges.keys() & set(each["design"]))}
        for each in (plan.baseline.solution, plan.solution)
    )
    single = (name for name, node in plan.nodes.items() if node.get("single_source") and name in new)
    moved = [f"{name} from {new[name]}" for name in single if old.get(name, new[name]) != new[name]]
    if len(moved) > _MOST_LINKS_NAMED:
        yield f"serve {counted(len(moved), 'customer')} from another source"
    elif moved:
        yield f"serve {joined(moved)}"


def _outcome(plan: Plan) -> str:
    if diagnosis := plan.solution.get("diagnosis"):
        return f"This design fails. {diagnosis['summary']}"
    if plan.expected_cost is None:
        return "The time ran out before this design was priced."
    if plan.baseline and plan.is_compared:
        return " ".join(change_sentences(plan.figures, plan.baseline.name, plan.money))
    cost = f"The expected cost is {plan.money(plan.expected_cost)}."
    if plan.baseline:
        return f"{cost} No saving can be given, since {plan.baseline.name} cannot carry every scenario."
    if plan.instance.assets.closing_cost.any() and not plan.is_today:
        return f"{cost} No saving can be given, since {TODAY} has not been priced."
    return cost


def sites_before(plan: Plan) -> list[str]:
    """Those of the baseline, each with its size."""
    old = plan.baseline.solution if plan.baseline else {}
    counts = (old.get("modules") or {}).get("nodes", {})
    sizes = {name: _size(plan.nodes.get(name, {}), counts.get(name, {})) for name in old.get("sites") or ()}
    return [f"{name} ({size})" if size else name for name, size in sizes.items()]


def closed_in_both(plan: Plan) -> list[str]:
    """What the plan pays to close, though its baseline does not hold it either."""
    if not plan.baseline or not plan.solution.get("closing_cost"):
        return []
    return [
        name
        for key, assets in (("sites", plan.nodes), ("design", plan.edges))
        for held in [{*(plan.solution.get(key) or ()), *(plan.baseline.solution.get(key) or ())}]
        for name, asset in assets.items()
        if asset.get("closing_cost") and name not in held
    ]
