"""What is built: edges, sites and modules."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.assets import Rule, freeze_arrays
from solver.model.instance import Instance

ModuleCounts = dict[str, dict[str, dict[str, int]]]  # by "edges" or "nodes", then asset, then module
ModuleCount = tuple[str, str, str, int]  # one entry of those

RULE_TOLERANCE = 1e-12  # relative: a sum of costs may pass its limit by rounding


class DesignError(ValueError):
    """A design names what it may not; `faults` maps "design", "sites" or "modules" to the cause."""

    def __init__(self, faults: dict[str, str]) -> None:
        super().__init__("; ".join(f"{part} {cause}" for part, cause in faults.items()))
        self.faults = faults


class Breach(NamedTuple):
    rule: str  # its id, or else words such as "single source of port"
    cause: str


@dataclass(frozen=True, eq=False)
class Design:
    """Holds all that is required or fixed, nothing forbidden, and modules only where it can use them."""

    instance: Instance
    built: Bools  # [asset], false for those that are merely available
    counts: Ints  # [module]

    def __post_init__(self) -> None:
        assets = self.instance.assets
        built = (self.built | assets.required) & assets.decided & ~assets.forbidden
        object.__setattr__(self, "built", built)
        modules = self.instance.modules
        counts = np.where(modules.is_fixed, modules.fixed_count, self.counts)
        object.__setattr__(self, "counts", counts * (built | ~assets.decided)[modules.asset])
        freeze_arrays(self, {"built": np.bool_, "counts": np.int64})

    @classmethod
    def nearest(
        cls,
        instance: Instance,
        edges: Iterable[str] | None = None,
        sites: Iterable[str] | None = None,
        modules: ModuleCounts | None = None,
    ) -> Self:
        """By ids. What is unknown or forbidden is left out, and what is required added."""
        built = np.zeros(len(instance.assets.ids), bool)
        for kind, names in (("edges", edges), ("nodes", sites)):
            built[[asset for name in names or () if (asset := _asset(instance, kind, name)) >= 0]] = True
        counts = np.zeros(len(instance.modules), np.int64)
        for kind, name, module_id, count in module_rows(modules):
            if (module := _module(instance, kind, name, module_id)) >= 0:
                counts[module] = count
        return cls(instance, built, counts)

    @classmethod
    def named(
        cls,
        instance: Instance,
        edges: Iterable[str] | None = None,
        sites: Iterable[str] | None = None,
        modules: ModuleCounts | None = None,
    ) -> Self:
        """As `nearest`, but raises `DesignError` for what that would leave out."""
        edges, sites, faults = list(edges or ()), list(sites or ()), {}
        for part, kind, names in (("design", "edges", edges), ("sites", "nodes", sites)):
            found = {name: _asset(instance, kind, name) for name in names}
            unknown = [name for name, asset in found.items() if asset < 0]
            forbidden = sorted(
                name for name, at in found.items() if at >= 0 and instance.assets.forbidden[at]
            )
            if wrong := unknown or forbidden:
                listed = ", ".join(map(repr, wrong[:10]))
                faults[part] = f"names {'unknown' if unknown else 'forbidden'} {kind}: {listed}"
        if cause := _module_fault(cls.nearest(instance, edges, sites), modules):
            faults["modules"] = cause
        if faults:
            raise DesignError(faults)
        return cls.nearest(instance, edges, sites, modules)

    def on(self, instance: Instance) -> Self:
        """The nearest design of another instance."""
        return self.nearest(instance, self.edges, self.sites, self.modules)

    @property
    def edges(self) -> tuple[str, ...]:
        return self.instance.design_ids(self.built[: self.instance.num_edges])

    @property
    def sites(self) -> tuple[str, ...]:
        opened = np.flatnonzero(self.built[self.instance.num_edges :])
        return tuple(self.instance.node_ids[node] for node in opened)

    @property
    def modules(self) -> ModuleCounts:
        instance, rows = self.instance, []
        for module in np.flatnonzero(self.counts):
            asset = instance.modules.asset[module]
            kind = "edges" if asset < instance.num_edges else "nodes"
            rows.append(
                (kind, instance.assets.ids[asset], instance.modules.ids[module], int(self.counts[module]))
            )
        return module_document(rows)

    @property
    def key(self) -> bytes:
        """Equal for equal designs of one instance."""
        return np.packbits(self.built).tobytes() + self.counts.tobytes()

    @property
    def usable(self) -> Bools:
        """[asset]: built, or available."""
        return self.built | ~self.instance.assets.decided

    @cached_property
    def spent(self) -> Floats:
        """[asset]: its fixed cost if it is built, and the cost of its modules."""
        return self.instance.assets.fixed_cost * self.built + self._by_asset(self.instance.modules.cost)

    @property
    def closing_cost(self) -> float:
        return float(self.instance.assets.closing_cost[~self.built].sum())

    @property
    def fixed_cost(self) -> float:
        """With module and closing costs."""
        return float(self.spent[self.usable].sum()) + self.closing_cost

    def capacity_in(self, scenario: int) -> Floats:
        """[asset]: with modules and after the scenario's availability; 0 where it is not usable."""
        instance = self.instance
        whole = np.r_[instance.capacity_in(scenario), instance.nodes.capacity]
        whole += self._by_asset(instance.modules.capacity)
        shares = instance.availability, instance.nodes.availability
        share = np.concatenate([each[scenario % len(each)] for each in shares]) * self.usable
        capacity: Floats = np.where(share > 0, whole, 0) * share
        return capacity

    def total_of(self, rule: Rule) -> float:
        return float((self.spent if rule.by_cost else self.built)[rule.assets].sum())

    def keeps(self, rule: Rule) -> bool:
        total = self.total_of(rule)
        return rule.low - RULE_TOLERANCE * total <= total <= rule.high + RULE_TOLERANCE * total

    def broken_rules(self) -> list[Breach]:
        """Of the instance's rules, its limits on modules and its single sources."""
        instance, modules, found = self.instance, self.instance.modules, []
        for rule in instance.rules:
            total, verb = self.total_of(rule), "cost" if rule.by_cost else "count"
            if not self.keeps(rule):
                limit = f"at most {rule.high:,.12g}" if total > rule.high else f"at least {rule.low:,.12g}"
                found.append(Breach(rule.id, f"the {verb} is {total:,.12g}, and must be {limit}"))
        for module in np.flatnonzero(self.counts > modules.max_count):
            where = f"max_count of {modules.ids[module]} on {instance.asset_name(modules.asset[module])}"
            found.append(Breach(where, f"there are {self.counts[module]}"))
        installed = self._by_asset(np.ones(len(modules)))
        for asset in np.flatnonzero(installed > instance.assets.max_modules).tolist():
            found.append(
                Breach(f"max_modules of {instance.asset_name(asset)}", f"it has {installed[asset]:.0f}")
            )
        arriving = np.bincount(
            instance.target[self.built[: instance.num_edges]], minlength=instance.num_nodes
        )
        for node in np.flatnonzero(instance.nodes.single_source & (arriving > 1)):
            found.append(
                Breach(f"single source of {instance.node_ids[node]}", f"it has {arriving[node]:.0f}")
            )
        return found

    def _by_asset(self, each_module: Floats) -> Floats:
        return np.bincount(self.instance.modules.asset, each_module * self.counts, len(self.built)).astype(
            float
        )


def module_rows(modules: ModuleCounts | None) -> Iterator[ModuleCount]:
    for kind, assets in (modules or {}).items():
        for asset, counts in assets.items():
            yield from ((kind, asset, module, count) for module, count in counts.items() if count)


def module_document(rows: Iterable[ModuleCount]) -> ModuleCounts:
    document: ModuleCounts = {"edges": {}, "nodes": {}}
    for kind, asset, module, count in rows:
        document[kind].setdefault(asset, {})[module] = count
    return document


def _asset(instance: Instance, kind: str, name: str) -> int:
    """-1 where there is none."""
    if kind == "edges":
        return instance.edge_index.get(name, -1)
    return instance.num_edges + instance.node_index[name] if name in instance.node_index else -1


def _module(instance: Instance, kind: str, name: str, module_id: str) -> int:
    asset, modules = _asset(instance, kind, name), instance.modules
    first, end = np.searchsorted(modules.asset, [asset, asset + 1])
    return next((module for module in range(first, end) if modules.ids[module] == module_id), -1)


def _module_fault(design: Design, modules: Any) -> str | None:
    try:
        rows = list(module_rows(modules))
    except (AttributeError, TypeError):
        return 'must be like {"edges": {"AB": {"100G": 2}}, "nodes": {}}'
    for kind, name, module_id, count in rows:
        where = f"module {module_id!r} on {kind.removesuffix('s')} {name!r}"
        if kind not in ("edges", "nodes") or _module(design.instance, kind, name, module_id) < 0:
            return f"names an unknown {where}"
        if (
            isinstance(count, bool)
            or not isinstance(count, int | float)
            or not 0 <= count <= 2**53
            or count % 1
        ):
            return f"must give a whole number of {where}"
        if not design.usable[_asset(design.instance, kind, name)]:
            return f"puts {where}, which the design does not hold"
        fixed = design.instance.modules.fixed_count[_module(design.instance, kind, name, module_id)]
        if np.isfinite(fixed) and count != fixed:
            return f"gives {count:.0f} of {where}, whose fixed_count is {fixed:.0f}"
    return None
