"""Whether a rule sums what it names. A count sees only the assets that a design decides on."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.formats.errors import listed, shown
from solver.formats.fields import id_text
from solver.formats.parts import Record
from solver.model.assets import Rule
from solver.model.instance import Instance

_MAKE_CANDIDATE = 'give them the status "candidate"'


class Coverage(NamedTuple):
    instance: Instance
    rule: Rule
    is_empty: bool  # its sum is 0 in every design
    skipped: Ints  # the assets that it seems to name, and leaves out
    may_bind: bool = True  # whether its limits would rule out a design if nothing were left out

    def names(self, assets: Ints) -> str:
        return listed([self.instance.assets.ids[asset] for asset in assets])

    @property
    def missing_sites(self) -> Ints:
        """The nodes that a count leaves out, but for those where demand starts or ends, which never close."""
        instance = self.instance
        if self.rule.by_cost or not self.may_bind:
            return self.skipped[:0]
        nodes = self.skipped[self.skipped >= instance.num_edges] - instance.num_edges
        return np.setdiff1d(nodes, np.r_[instance.origin, instance.destination])

    @property
    def fault(self) -> str | None:
        if self.missing_sites.size:
            names = self.names(self.missing_sites + self.instance.num_edges)
            return f"cannot count the available nodes {names}; {_MAKE_CANDIDATE}, or leave them out"
        if not (self.is_empty and self.may_bind):
            return None
        if not self.rule.by_cost:
            return f"counts nothing, since all that it could count are merely available; {_MAKE_CANDIDATE}"
        names = self.names(self.skipped)
        return f'sums no cost, since "all" is every site; for their modules, name {names}' if names else None


def coverages(instance: Instance, document: Record) -> list[Coverage]:
    """One for each rule of the instance's document."""
    assets, modules = instance.assets, instance.modules
    is_node = np.arange(len(assets.ids)) >= instance.num_edges
    has_modules = np.bincount(modules.asset, modules.cost, len(assets.ids)) > 0
    is_priced = has_modules | (assets.fixed_cost > 0)
    sized_nodes = np.flatnonzero(has_modules & is_node & ~assets.decided)

    def coverage(rule: Rule, record: Record) -> Coverage:
        named, has_all_sites = rule.assets, record.get("nodes") == "all"
        if rule.by_cost:
            skipped = sized_nodes if has_all_sites else named[:0]
            return Coverage(instance, rule, not is_priced[named].any(), skipped)
        skipped = named[~assets.decided[named] & (is_node[named] | (record.get("edges") != "all"))]
        most = len(named) or has_all_sites * instance.num_nodes
        may_bind = most > 0 and (rule.low > 0 or rule.high < most)
        return Coverage(instance, rule, not assets.decided[named].any(), skipped, may_bind)

    return list(map(coverage, instance.rules, document.get("rules") or ()))


def outgrown_rules(document: Record, parent: Record) -> Iterator[str]:
    """Warnings. A rule's groups are stored as their nodes, so it misses those that join a group later."""
    before, after = _members(parent), _members(document)
    grown = [group for group in before if after.get(group, set()) - before[group]]
    for rule in document.get("rules") or ():
        named = set(map(id_text, rule["nodes"])) if isinstance(rule.get("nodes"), list) else set()
        for group in grown:
            if before[group] <= named and (missed := sorted(after[group] - named)):
                yield (
                    f"The rule {shown(rule['id'])} names the other nodes of the group {shown(group)}, "
                    f"but not {listed(missed)}. Set its groups again to count them."
                )


def _members(document: Record) -> dict[str, set[str]]:
    members: dict[str, set[str]] = {}
    for node in document["nodes"]:
        if isinstance(node, dict) and node.get("group") is not None:
            members.setdefault(id_text(node["group"]), set()).add(id_text(node["id"]))
    return members
