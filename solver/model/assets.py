"""The parts of an instance beyond plain links. An asset is an edge or a node; edges are numbered first."""

from dataclasses import dataclass, field, fields
from typing import Annotated, Any, NamedTuple, Self

import numpy as np

from solver.arrays import Bools, Floats, Ints


def array_of(dtype: type) -> Any:
    """A field that holds an array, empty unless given."""
    return field(default_factory=lambda: np.zeros(0, dtype), metadata={"dtype": dtype})


def freeze_arrays(record: Any, dtypes: dict[str, type] | None = None) -> None:
    """Give each array of a frozen dataclass its type, by default float, and make it read-only."""
    for each in fields(record):
        value = getattr(record, each.name)
        if isinstance(value, np.ndarray):
            dtype = each.metadata.get("dtype") or (dtypes or {}).get(each.name, np.float64)
            if value.dtype == dtype and value.flags.c_contiguous and not value.flags.writeable:
                continue
            frozen: np.ndarray = np.ascontiguousarray(value, dtype).view()
            frozen.flags.writeable = False
            object.__setattr__(record, each.name, frozen)


@dataclass(frozen=True, eq=False)
class Nodes:
    """What nodes cost and hold. One that is not `available` is a site."""

    fixed_cost: Floats  # [node]
    closing_cost: Floats  # [node]
    required: Bools  # [node]
    forbidden: Bools  # [node]
    available: Bools  # [node]
    single_source: Bools  # [node]
    max_modules: Floats  # [node], inf where unlimited
    capacity: Floats  # [node], on throughput and without modules; inf where unlimited
    availability: Floats  # [scenario|1, node], a share of the whole capacity
    unit_cost: Floats  # [node, cost class|1], on throughput

    def __post_init__(self) -> None:
        freeze_arrays(self, dict.fromkeys(("required", "forbidden", "available", "single_source"), np.bool_))

    @classmethod
    def plain(cls, count: int) -> Self:
        zero, unlimited = np.zeros(count), np.full(count, np.inf)
        no, yes = np.zeros(count, bool), np.ones(count, bool)
        return cls(zero, zero, no, no, yes, no, unlimited, unlimited, np.ones((1, count)), zero[:, None])


@dataclass(frozen=True, eq=False)
class Modules:
    """Steps of capacity, in order of their assets."""

    ids: tuple[str, ...] = ()  # unique within an asset
    asset: Ints = array_of(np.int64)  # [module]
    capacity: Floats = array_of(np.float64)  # [module]
    cost: Floats = array_of(np.float64)  # [module]
    max_count: Floats = array_of(np.float64)  # [module], inf where unlimited
    # [module], inf where the design chooses. All the modules of an asset have one, or none has.
    fixed_count: Floats = array_of(np.float64)

    def __post_init__(self) -> None:
        if not self.fixed_count.size:
            object.__setattr__(self, "fixed_count", np.full(len(self), np.inf))
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def is_fixed(self) -> Bools:
        return np.isfinite(self.fixed_count)

    def fixed_total(self, each_module: Floats, assets: int) -> Floats:
        """[asset]: the capacity or the cost of the modules that come with it."""
        counts = np.where(self.is_fixed, self.fixed_count, 0)
        return np.bincount(self.asset, each_module * counts, assets).astype(float)


@dataclass(frozen=True, eq=False)
class Supplies:
    ids: tuple[str, ...] = ()
    product: Ints = array_of(np.int64)  # [supply]
    node: Ints = array_of(np.int64)  # [supply]
    unit_cost: Floats = array_of(np.float64)  # [supply]
    capacity: Floats = field(default_factory=lambda: np.zeros((1, 0)))  # [scenario|1, supply]

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.ids)


class Rule(NamedTuple):
    """Limits on how many of some assets a design holds, or on their fixed and module costs."""

    id: str
    by_cost: bool
    assets: Ints
    low: float = -np.inf
    high: float = np.inf


class Loss(NamedTuple):
    """Assets that fail together."""

    id: str  # the asset's own, where it is lost alone
    assets: tuple[int, ...]


class Survival(NamedTuple):
    """After any one loss, `share` of all demand must be deliverable in each of the scenarios."""

    losses: tuple[Loss, ...] = ()
    scenarios: tuple[int, ...] = ()
    share: float = 1.0


@dataclass(frozen=True)
class Units:
    money: Annotated[str | None, "The label of costs."] = None
    flow: Annotated[str | None, "The label of demands, loads and capacities."] = None


class Assets(NamedTuple):
    """Edges and nodes in one row, as a design sees them."""

    ids: tuple[str, ...]  # an edge and a node may share one
    decided: Bools  # what a design lists when it holds it; the others are merely available
    assignable: Bools  # available edges that single sourcing made decisions; open to all after a loss
    required: Bools
    forbidden: Bools
    fixed_cost: Floats  # 0 unless decided
    closing_cost: Floats  # 0 unless decided
    max_modules: Floats
