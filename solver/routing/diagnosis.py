"""Why a design fails: the rules that it breaks, and the scenarios and losses that it cannot carry."""

from collections.abc import Iterator

import networkx as nx
import numpy as np

from solver.arrays import Bools, Floats
from solver.model.design import Design
from solver.model.solution import (
    Bottleneck,
    Diagnosis,
    Limit,
    MissingConnection,
    ScenarioDiagnosis,
    Shortfall,
)
from solver.network.layout import Layout
from solver.network.problem import Problem
from solver.routing.pricing import Pricer
from solver.routing.router import Router
from solver.wording import figure, named


def diagnose(pricer: Pricer, design: Design, with_rules: bool = True) -> Diagnosis:
    """What falls short even when as much as possible is delivered, and what is in the way."""
    instance, layout = pricer.instance, pricer.lowering.layout
    failing, losses = failing_scenarios(pricer, design), instance.survival.losses
    unsurvived = [
        found
        for cases, router, edges in ([] if failing else pricer.after_losses(design))
        for found in _failing(
            layout,
            router,
            edges,
            [(instance.scenario_ids[at], losses[loss].id) for at, loss in zip(*cases, strict=True)],
        )
    ]
    broken = design.broken_rules() if with_rules else []
    sentences = [f"It breaks the rule {breach.rule}: {breach.cause}." for breach in broken[:3]]
    if failing and instance.num_scenarios > 1:
        sentences.append(f"{len(failing)} of {instance.num_scenarios} scenarios cannot be carried.")
    if lost := list(dict.fromkeys(str(found.loss) for found in unsurvived)):
        sentences.append(f"The loss of {named(lost)} cannot be survived.")
    if failing or unsurvived:
        worst = max(failing + unsurvived, key=lambda found: found.shortfall)
        sentences += _account_of(worst, instance.num_commodities == 1)
    summary = " ".join(sentences) or "No scenario falls short by more than rounding."
    return Diagnosis(summary, tuple(failing + unsurvived), tuple(breach.rule for breach in broken))


def failing_scenarios(pricer: Pricer, design: Design) -> list[ScenarioDiagnosis]:
    lowering, names = pricer.lowering, pricer.instance.scenario_ids
    edges = lowering.edges_of(design)
    return list(_failing(lowering.layout, pricer.router_for(design), edges, [(name, None) for name in names]))


def _failing(
    layout: Layout, router: Router, edges: Bools, names: list[tuple[str, str | None]]
) -> Iterator[ScenarioDiagnosis]:
    """`names` has the scenario and the loss of each of the router's scenarios."""
    instance, problem = layout.instance, router.problem
    missing, worth = router.shortfall(edges)
    for row in np.flatnonzero(missing.any(axis=1)).tolist():
        capacity, short = problem.capacity_in(row), np.flatnonzero(missing[row]).tolist()
        usable = edges & (capacity > 0)
        links, nodes, supplies = _limits(
            layout, capacity, np.flatnonzero(usable & (worth[row] > 1e-7)).tolist()
        )
        yield ScenarioDiagnosis(
            id=names[row][0],
            loss=names[row][1],
            shortfall=float(missing[row].sum()),
            commodities=tuple(
                Shortfall(
                    instance.commodity_ids[each], float(problem.demand[row, each]), float(missing[row, each])
                )
                for each in short
            ),
            bottlenecks=tuple(Bottleneck(link.id, link.capacity) for link in links),
            full_nodes=nodes,
            short_supplies=supplies,
            missing_connections=tuple(_missing_connections(layout, problem, usable, short)),
        )


def _limits(layout: Layout, capacity: Floats, full: list[int]) -> list[tuple[Limit, ...]]:
    """The links, the nodes and the supplies among some edges."""
    instance = layout.instance
    kinds: list[list[Limit]] = [[], [], []]
    for edge in full:
        asset = layout.asset[edge]
        kind = 2 if asset < 0 else int(asset >= instance.num_edges)
        name = instance.supplies.ids[edge - layout.first_supply] if asset < 0 else instance.assets.ids[asset]
        kinds[kind].append(Limit(name, float(capacity[edge])))
    return [tuple(dict.fromkeys(limits)) for limits in kinds]


def _missing_connections(
    layout: Layout, problem: Problem, usable: Bools, commodities: list[int]
) -> Iterator[MissingConnection]:
    instance, graph, arcs = layout.instance, nx.DiGraph(), np.repeat(usable, problem.ways)
    graph.add_nodes_from(range(problem.num_nodes))
    graph.add_edges_from(zip(problem.tail[arcs].tolist(), problem.head[arcs].tolist(), strict=True))
    below = {
        start: [start, *nx.descendants(graph, start)] for start in set(problem.origin[commodities].tolist())
    }
    for commodity in commodities:
        reached = np.zeros(problem.num_nodes, bool)
        reached[below[problem.origin[commodity]]] = True
        if reached[problem.destination[commodity]]:
            continue
        leaving = (reached[problem.tail] & ~reached[problem.head])[: layout.link_arcs]
        origin, product = instance.origin[commodity], instance.product[commodity]
        yield MissingConnection(
            commodity=instance.commodity_ids[commodity],
            origin=instance.node_ids[origin]
            if origin >= 0
            else f"a supply of {instance.product_ids[product]}",
            destination=instance.node_ids[instance.destination[commodity]],
            reachable=tuple(
                instance.node_ids[node] for node in np.flatnonzero(reached[: instance.num_nodes])
            ),
            unusable_edges=instance.design_ids(leaving.reshape(-1, instance.ways).sum(axis=1) > 0),
        )


def _account_of(worst: ScenarioDiagnosis, is_alone: bool) -> list[str]:
    case = f"Scenario {worst.id}" if worst.loss is None else f"Without {worst.loss}, scenario {worst.id}"
    short = named([row.commodity for row in worst.commodities])
    which = "of" if is_alone else "in all, for example of"  # others may be able to go short instead
    sentences = [f"{case} falls short by {figure(worst.shortfall)} units {which} commodity {short}."]
    if gaps := [f"from {gap.origin} to {gap.destination}" for gap in worst.missing_connections]:
        sentences.append(f"There is no route {named(gaps)}.")
    if worst.bottlenecks:
        sentences.append(
            f"The bottleneck is the capacity of edge {named([b.edge for b in worst.bottlenecks])}."
        )
    if worst.full_nodes:
        sentences.append(f"Node {named([node.id for node in worst.full_nodes])} can handle no more.")
    if worst.short_supplies:
        held = sum(supply.capacity for supply in worst.short_supplies)
        supplies = named([supply.id for supply in worst.short_supplies])
        sentences.append(f"Supply {supplies} runs out at {figure(held)} units.")
    return sentences
