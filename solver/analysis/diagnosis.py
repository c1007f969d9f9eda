"""Why a design, or a whole network, cannot carry some scenarios."""

import networkx as nx
import numpy as np

from solver.analysis.results import named
from solver.arrays import Bools, Floats
from solver.model.instance import Instance
from solver.model.solution import Bottleneck, Diagnosis, MissingConnection, ScenarioDiagnosis, Shortfall
from solver.routing.router import Router


def diagnose(router: Router, design: Bools) -> Diagnosis:
    """The scenarios that fall short even when as much as possible is delivered, and what is in the way."""
    instance = router.instance
    missing, worth = router.shortfall(design)
    scenarios = tuple(
        _diagnose_scenario(instance, design, int(scenario), missing[scenario], worth[scenario])
        for scenario in np.flatnonzero(missing.any(axis=1))
    )
    return Diagnosis(_summary(scenarios, instance.num_scenarios), scenarios)


def _diagnose_scenario(
    instance: Instance, design: Bools, scenario: int, missing: Floats, worth: Floats
) -> ScenarioDiagnosis:
    capacity, demand = instance.capacity_in(scenario), instance.demand[scenario]
    usable = design & (capacity > 0)
    graph = nx.DiGraph() if instance.directed else nx.Graph()
    graph.add_nodes_from(range(instance.num_nodes))
    graph.add_edges_from(zip(instance.source[usable].tolist(), instance.target[usable].tolist(), strict=True))
    short = np.flatnonzero(missing).tolist()
    gaps = (_missing_connection(instance, graph, commodity) for commodity in short)
    return ScenarioDiagnosis(
        id=instance.scenario_ids[scenario],
        shortfall=float(missing.sum()),
        commodities=tuple(
            Shortfall(instance.commodity_ids[commodity], float(demand[commodity]), float(missing[commodity]))
            for commodity in short
        ),
        bottlenecks=tuple(
            Bottleneck(instance.edge_ids[edge], float(capacity[edge]))
            for edge in np.flatnonzero(usable & (worth > 1e-7))
        ),
        missing_connections=tuple(gap for gap in gaps if gap),
    )


def _missing_connection(instance: Instance, graph: nx.Graph, commodity: int) -> MissingConnection | None:
    origin, destination = int(instance.origin[commodity]), int(instance.destination[commodity])
    reached = np.zeros(instance.num_nodes, bool)
    reached[[origin, *nx.descendants(graph, origin)]] = True
    if reached[destination]:
        return None
    source, target = reached[instance.source], reached[instance.target]
    return MissingConnection(
        commodity=instance.commodity_ids[commodity],
        origin=instance.node_ids[origin],
        destination=instance.node_ids[destination],
        reachable=tuple(instance.node_ids[node] for node in np.flatnonzero(reached)),
        unusable_edges=instance.design_ids(source & ~target if instance.directed else source != target),
    )


def _summary(scenarios: tuple[ScenarioDiagnosis, ...], total: int) -> str:
    if not scenarios:
        return "No scenario falls short by more than rounding."
    worst = max(scenarios, key=lambda scenario: scenario.shortfall)
    sentences = [
        f"{len(scenarios)} of {total} scenarios cannot be carried." if total > 1 else "",
        f"Scenario {worst.id} falls short by {worst.shortfall:.6g} units",
        f"of commodity {named([row.commodity for row in worst.commodities])}.",
    ]
    if gaps := [f"from {gap.origin} to {gap.destination}" for gap in worst.missing_connections]:
        sentences.append(f"There is no route {named(gaps)}.")
    if worst.bottlenecks:
        sentences.append(
            f"The bottleneck is the capacity of edge {named([b.edge for b in worst.bottlenecks])}."
        )
    return " ".join(sentences).strip()
