"""What was changed between two instances, in sentences. Everything is matched by id."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.model.assets import Rule, Survival
from solver.model.instance import Instance
from solver.wording import joined, percent

_MOST_SENTENCES = 6  # for one quantity


class _Records(NamedTuple):
    """One kind of record. The first axis of each quantity is the record's, and the second the scenario's."""

    noun: str
    ids: Sequence[str]
    quantities: dict[str, Floats]
    states: Sequence[str] = ()


def differences(before: Instance, after: Instance) -> list[str]:
    scenarios = _matched(before.scenario_ids, after.scenario_ids)
    sentences = []
    for old, new in zip(_records(before), _records(after), strict=True):
        rows = _matched(old.ids, new.ids)
        sentences += [*_added_and_removed(old, new), *_states(old, new, rows)]
        for quantity in new.quantities:
            sides = [
                _picked(each.quantities[quantity], own, columns)
                for each, own, columns in zip((old, new), rows, scenarios, strict=True)
            ]
            sentences += _changed(quantity, new, rows[1], *sides)
    return [
        *sentences,
        *_outages(before, after),
        *_sizes(before, after),
        *_rules(before, after),
        *_settings(before, after),
    ]


def _records(instance: Instance) -> list[_Records]:
    assets, nodes, modules, supplies = instance.assets, instance.nodes, instance.modules, instance.supplies
    states = np.select(
        [assets.forbidden, assets.required, assets.decided],
        ["closed", "forced open", "left to the plan"],
        "always available",
    ).tolist()
    edge_quantities = {
        "capacity": instance.capacity.T,
        "availability": instance.availability.T,
        "unit cost": instance.unit_cost.swapaxes(0, 1),
        "fixed cost": instance.fixed_cost,
        "closing cost": instance.closing_cost,
        "limit on modules": instance.max_modules,
    }
    node_quantities = {
        "capacity": nodes.capacity,
        "availability": nodes.availability.T,
        "unit cost": nodes.unit_cost[:, None],
        "fixed cost": nodes.fixed_cost,
        "closing cost": nodes.closing_cost,
        "limit on modules": nodes.max_modules,
    }
    return [
        _Records("place", instance.node_ids, node_quantities, states[instance.num_edges :]),
        _Records("link", instance.edge_ids, edge_quantities, states[: instance.num_edges]),
        _Records(
            "module",
            [f"{name} on {assets.ids[at]}" for name, at in zip(modules.ids, modules.asset, strict=True)],
            {"capacity": modules.capacity, "cost": modules.cost, "largest count": modules.max_count},
        ),
        _Records("supply", supplies.ids, {"capacity": supplies.capacity.T, "unit cost": supplies.unit_cost}),
        _Records(
            "commodity",
            instance.commodity_ids,
            {"demand": instance.demand.T, "penalty for unmet demand": instance.unmet_penalty},
        ),
        _Records("scenario", instance.scenario_ids, {"probability": instance.probability}),
    ]


def _matched(before: Sequence[str], after: Sequence[str]) -> tuple[Ints, Ints]:
    """The positions, on each side, of the ids that both have."""
    old = {name: at for at, name in enumerate(before)}
    pairs = np.array([(old[name], at) for at, name in enumerate(after) if name in old], np.int64)
    return pairs.reshape(-1, 2)[:, 0], pairs.reshape(-1, 2)[:, 1]


def _picked(values: Floats, rows: Ints, scenarios: Ints) -> Floats:
    picked = values[rows].reshape(len(rows), *values.shape[1:] or (1,))
    return picked[:, scenarios] if picked.shape[1] > 1 else picked


def _listed(records: _Records, names: Sequence[str]) -> str:
    """Such as "link AB" or "all 24 commodities". A place goes by its name alone."""
    plural = f"{records.noun[:-1]}ies" if records.noun.endswith("y") else f"{records.noun}s"
    if len(names) == len(records.ids) > 2:
        return f"all {len(names):,} {plural}"
    if records.noun == "place":
        return joined(names)
    return f"{records.noun if len(names) == 1 else plural} {joined(names)}"


def _added_and_removed(old: _Records, new: _Records) -> Iterator[str]:
    for verb, own, other in (("Added", new, set(old.ids)), ("Removed", old, set(new.ids))):
        if names := [name for name in own.ids if name not in other]:
            yield f"{verb}: {_listed(own, names)}."


def _states(old: _Records, new: _Records, rows: tuple[Ints, Ints]) -> Iterator[str]:
    moved: dict[str, list[str]] = {}
    for was, now in zip(*rows, strict=True) if new.states else ():
        if old.states[was] != new.states[now]:
            moved.setdefault(new.states[now], []).append(new.ids[now])
    for state, names in moved.items():
        yield f"{state.capitalize()}: {_listed(new, names)}."


def _changed(quantity: str, records: _Records, rows: Ints, old: Floats, new: Floats) -> Iterator[str]:
    if not old.size or not new.size:
        return
    try:
        old, new = (each.reshape(len(rows), -1) for each in np.broadcast_arrays(old, new))
    except ValueError:  # their costs are by other products, or one of them is directed
        yield f"The {quantity} of a {records.noun} is given in another way."
        return
    differs = ~np.isclose(old, new, rtol=1e-9, atol=0)
    changed = np.flatnonzero(differs.any(axis=1))
    for group in (changed[each] for each in _groups(old[changed], new[changed], differs[changed])):
        names = _listed(records, [records.ids[row] for row in rows[group]])
        yield f"The {quantity} of {names} {_movement(old[group], new[group], differs[group])}."


def _groups(old: Floats, new: Floats, differs: np.ndarray) -> list[Ints]:
    """Records that move alike: to one value, or else by one factor. The smallest groups share a sentence."""
    first = np.arange(len(old)), differs.argmax(axis=1)
    with np.errstate(all="ignore"):
        logs = np.round(np.log(new[first] / old[first]), 6)
    by_factor, by_value = (np.unique(each, return_inverse=True)[1] for each in (logs, new[first]))
    group = by_value if by_value.max(initial=0) < by_factor.max(initial=0) else by_factor
    rank = np.minimum(np.argsort(np.argsort(-np.bincount(group), kind="stable")), _MOST_SENTENCES - 1)[group]
    return [np.flatnonzero(rank == each) for each in np.unique(rank)]


def _movement(old: Floats, new: Floats, differs: np.ndarray) -> str:
    where = " in some scenarios" * bool(old[~differs].any())
    old, new = old[differs], new[differs]
    if (old == old[0]).all() and (new == new[0]).all():
        return f"goes from {_number(old[0])} to {_number(new[0])}{where}"
    with np.errstate(all="ignore"):
        factors = new / old
    if np.isfinite(factors).all() and np.allclose(factors, factors[0], rtol=1e-6, atol=0):
        return f"is multiplied by {factors[0]:.6g}{where}"
    if (new == new[0]).all():
        return f"becomes {_number(new[0])}{where}"
    verb = "rises" if (new > old).all() else "falls" if (new < old).all() else "changes"
    if not np.isfinite(factors).all():
        return verb + where
    return f"{verb}{where}, by factors from {factors.min():.6g} to {factors.max():.6g}"


def _outages(before: Instance, after: Instance) -> Iterator[str]:
    """What is closed in each added scenario, and open in some other."""
    capacity = np.broadcast_to(after.capacity, (after.num_scenarios, after.num_edges))
    is_modular = np.isin(np.arange(after.num_edges), after.modules.asset)
    nodes = np.broadcast_to(after.nodes.availability, (after.num_scenarios, after.num_nodes))
    closed = np.hstack([(after.availability == 0) | ((capacity == 0) & ~is_modular), nodes == 0])
    closed &= ~closed.all(axis=0)
    known = set(before.scenario_ids)
    added = [at for at, name in enumerate(after.scenario_ids) if name not in known]
    for at in added if len(added) <= _MOST_SENTENCES else ():
        names = [after.assets.ids[asset] for asset in np.flatnonzero(closed[at])]
        shut = f", and does without {joined(names)}" if names else ""
        chance = _number(after.probability[at])
        yield f"Scenario {after.scenario_ids[at]} has a probability of {chance}{shut}."


def _sizes(before: Instance, after: Instance) -> Iterator[str]:
    old, new = _fixed_sizes(before), _fixed_sizes(after)
    for asset in new | old:
        if asset not in new:
            yield f"The size of {asset} is left to the plan."
        elif new[asset] != old.get(asset):
            yield f"The size of {asset} is fixed at {joined(new[asset] or ['no modules'])}."


def _fixed_sizes(instance: Instance) -> dict[str, list[str]]:
    modules, sizes = instance.modules, dict[str, list[str]]()
    for module in np.flatnonzero(modules.is_fixed):
        held = sizes.setdefault(instance.assets.ids[modules.asset[module]], [])
        if count := int(modules.fixed_count[module]):
            held.append(f"{count} × {modules.ids[module]}")
    return sizes


def _rules(before: Instance, after: Instance) -> Iterator[str]:
    old, new = ({rule.id: _rule(each, rule) for rule in each.rules} for each in (before, after))
    for name in old | new:
        if name not in new:
            yield f"The rule {name} is dropped."
        elif name not in old:
            yield f"The rule {name} is added: {new[name][0]}."
        elif old[name][1] != new[name][1]:
            yield f"The rule {name} now says: {new[name][0]}, over {joined(new[name][1] or ['nothing'])}."
        elif old[name][0] != new[name][0]:
            yield f"The rule {name} goes from {old[name][0]} to {new[name][0]}."


def _rule(instance: Instance, rule: Rule) -> tuple[str, list[str]]:
    """Its limits in words, and what it covers."""
    ends = (("least", rule.low), ("most", rule.high))
    limits = " and ".join(f"at {word} {_number(limit)}" for word, limit in ends if math.isfinite(limit))
    covered = sorted(instance.assets.ids[asset] for asset in rule.assets)
    return f"a {'cost' if rule.by_cost else 'count'} of {limits}", covered


def _settings(before: Instance, after: Instance) -> Iterator[str]:
    if before.horizon != after.horizon:
        yield f"The horizon goes from {_number(before.horizon)} to {_number(after.horizon)}."
    for unit in ("money", "flow"):
        was, now = (getattr(each.units, unit) for each in (before, after))
        if was and now and was != now:
            yield f"The unit of {unit} goes from {was} to {now}, and nothing is converted."
    yield from _survival(before.survival, after.survival)
    old, new = (
        {
            "Single sourcing": {each.node_ids[node] for node in np.flatnonzero(each.nodes.single_source)},
            "The use of links in both directions": (each.directed, each.duplex),
        }
        for each in (before, after)
    )
    yield from (f"{subject} changes." for subject in new if old[subject] != new[subject])


def _survival(before: Survival, after: Survival) -> Iterator[str]:
    """Forbidding an asset takes its loss off the list, and with the last one the whole requirement."""
    old, new = ({loss.id for loss in each.losses} for each in (before, after))
    if old - new:
        rest = "" if new else " No loss is left, so no share of demand must stay deliverable for that reason."
        yield f"The loss of {joined(sorted(old - new))} need no longer be survived.{rest}"
    if new - old:
        yield f"The loss of {joined(sorted(new - old))} must now be survived."
    if old and new and before.share != after.share:
        was, now = percent(before.share), percent(after.share)
        yield f"The share of demand that must survive goes from {was} to {now}."


def _number(value: float) -> str:
    return f"{value:,.{10 if abs(value) >= 1 else 6}g}" if math.isfinite(value) else "unlimited"
