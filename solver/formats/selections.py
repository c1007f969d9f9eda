"""The assets that a rule, a loss or an outage names: by id, by group, or as "all"."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from solver.formats.errors import Faults, listed, shown, suggestion
from solver.formats.fields import id_fault, id_text
from solver.formats.limits import Limits
from solver.formats.parts import Part, Record

KEYS = ("edges", "nodes", "groups")


def is_site(node: Any) -> bool:
    if not isinstance(node, dict):
        return False
    return node["status"] != "available" if node.get("status") else node.get("fixed_cost") is not None


class Selections:
    def __init__(self, edges: Part, nodes: Part, limits: Limits, faults: Faults) -> None:
        self._edges, self._nodes, self._limits, self._faults = edges, nodes, limits, faults
        self._unlisted = 0

    @property
    def ids(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        return self._edges.ids, self._nodes.ids

    @cached_property
    def groups(self) -> dict[str, list[int]]:
        groups: dict[str, list[int]] = {}
        for node, name, _ in self._nodes.given("group"):
            groups.setdefault(id_text(name), []).append(node)
        return groups

    @cached_property
    def sites(self) -> list[int]:
        return [at for at, node in enumerate(self._nodes.records) if is_site(node)]

    def group(self, name: Any, pointer: str) -> list[int]:
        if fault := id_fault(name):
            self._faults.add(pointer, fault)
            return []
        if (name := id_text(name)) not in self.groups:
            known = f"; the groups are {listed(self.groups)}" if self.groups else "; no node has a group"
            self._faults.add(pointer, f"unknown group {shown(name)}{suggestion(name, self.groups) or known}")
        return self.groups.get(name, [])

    def check_names_something(self, record: Record, pointer: str) -> None:
        is_faulty = any(self._faults.holds(f"{pointer}{key}") for key in ("", *(f"/{key}" for key in KEYS)))
        if not is_faulty and all(record.get(key) is None for key in KEYS):
            self._faults.add(pointer, "needs edges, nodes or groups")

    def edges(self, record: Record, pointer: str) -> Sequence[int]:
        if record.get("edges") == "all":
            return self._counted(range(len(self._edges)), pointer)
        return self._edges.positions(record.get("edges") or [], f"{pointer}/edges")

    def nodes(self, record: Record, pointer: str) -> list[int]:
        named = record.get("nodes") or []
        if named == "all":
            chosen = set(self._counted(self.sites, pointer))
        else:
            chosen = set(self._nodes.positions(named, f"{pointer}/nodes"))
        for at, name in enumerate(record.get("groups") or ()):
            chosen.update(self._counted(self.group(name, f"{pointer}/groups/{at}"), pointer))
        return sorted(chosen)

    def without_groups(self, record: Record) -> Record:
        """A sound record with its groups' nodes listed by id."""
        rest = {key: value for key, value in record.items() if key != "groups"}
        if record.get("groups") is None:
            return rest
        return rest | {"nodes": [id_text(self._nodes.records[node]["id"]) for node in self.nodes(record, "")]}

    def _counted(self, assets: Sequence[int], pointer: str) -> Sequence[int]:
        """One word may stand for many assets, so a short document could fill the memory."""
        self._unlisted += len(assets)
        self._limits.check("max_cells", self._unlisted, 'assets or more named by group or as "all"', pointer)
        return assets
