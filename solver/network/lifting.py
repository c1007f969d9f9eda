"""From the lowered network back to the planner's terms, and paths by name in both directions."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from solver.arrays import Floats
from solver.model.elite import Path
from solver.model.flows import Flows
from solver.network.layout import Layout

Arcs = tuple[int, ...]
Route = tuple[int, Arcs]  # a commodity and its arcs, by index


def lifted_flows(layout: Layout, flows: Flows) -> Flows:
    """The same paths over the instance's own arcs, each with its supply."""
    on_link = flows.arcs < layout.link_arcs
    if on_link.all():
        return flows
    supply = np.maximum(flows.arcs[flows.start[:-1]] // layout.ways - layout.first_supply, -1)
    start = np.r_[0, np.cumsum(on_link)][flows.start]
    return Flows(flows.scenario, flows.commodity, flows.amount, start, flows.arcs[on_link], supply)


def by_asset(layout: Layout, by_edge: Floats, combine: np.ufunc) -> Floats:
    """[row, asset] from [row, edge]. `combine` joins the two ways of a duplex link; other nodes get 0."""
    values = np.zeros((len(by_edge), len(layout.instance.assets.ids) + 1))
    combine.at(values.T, layout.asset, by_edge.T)
    return values[:, :-1]


class PathNames:
    """A path is named by its commodity and its links, so that the name outlives the instance."""

    def __init__(self, layout: Layout) -> None:
        instance = layout.instance
        self._layout = layout
        self._commodity_index = {name: index for index, name in enumerate(instance.commodity_ids)}
        self._arc_names = [name for name in instance.edge_ids for _ in range(instance.ways)]
        self._tail, self._head = layout.tail.tolist(), layout.head.tolist()
        self._inner_arcs: dict[int, list[int]] = defaultdict(list)  # those of nodes and supplies, by head
        for arc in range(layout.link_arcs, len(self._tail), layout.ways):
            self._inner_arcs[self._head[arc]].append(arc)

    def name_of(self, commodity: int, arcs: Iterable[int]) -> Path:
        links = tuple(self._arc_names[arc] for arc in arcs if arc < self._layout.link_arcs)
        return self._layout.instance.commodity_ids[commodity], links

    def route_of(self, path: Path) -> Route | None:
        """None unless it leads from the commodity's start to its destination with no loop."""
        layout, instance = self._layout, self._layout.instance
        commodity = self._commodity_index.get(path[0])
        if commodity is None or not all(name in instance.edge_index for name in path[1]):
            return None
        start = node = int(layout.origin[commodity])
        arcs: list[int] = []
        for name in path[1]:
            first = instance.edge_index[name] * instance.ways
            for arc in range(first, first + instance.ways):
                if (between := self._between(node, self._tail[arc])) is not None:
                    arcs += [*between, arc]
                    node = self._head[arc]
                    break
            else:
                return None
        if (last := self._between(node, int(layout.destination[commodity]))) is None:
            return None
        arcs += last
        return (
            (commodity, tuple(arcs)) if len({start, *(self._head[arc] for arc in arcs)}) > len(arcs) else None
        )

    def _between(self, start: int, end: int) -> list[int] | None:
        """A way that takes no link."""
        if start == end:
            return []
        for arc in self._inner_arcs.get(end, ()):
            if (before := self._between(start, self._tail[arc])) is not None:
                return [*before, arc]
        return None
