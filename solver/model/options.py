"""What a caller may ask of a solve."""

import math
from dataclasses import dataclass
from typing import Any, Literal, get_args

from solver.model.instance import Instance

Method = Literal["hybrid", "grasp", "exact"]
MemoryMode = Literal["resume", "off"]


@dataclass(frozen=True)
class Range:
    """The values that a numeric option may take."""

    low: float
    high: float
    whole: bool = False
    optional: bool = False

    def fault(self, value: Any) -> str | None:
        if value is None and self.optional:
            return None
        is_number = isinstance(value, int if self.whole else int | float) and not isinstance(value, bool)
        if is_number and self.low <= value <= self.high:
            return None
        kind = "a whole number" if self.whole else "a number"
        return f"must be {kind} from {self.low:.16g} to {self.high:.16g}"


RANGES = {
    "risk_weight": Range(0, 1e6),
    "time_limit": Range(0, 1e9),
    "iterations": Range(0, 10**12, whole=True, optional=True),
    "gap": Range(0, 1),
    "seed": Range(0, 2**53 - 1, whole=True),
    "threads": Range(1, 256, whole=True),
    "paths_per_commodity": Range(3, 300, whole=True),
    "elite_size": Range(1, 100, whole=True),
    "value_weight": Range(0, 1e6, optional=True),
    "min_distance": Range(0, 1),
    "candidate_share": Range(0, 1),
}


class OptionError(ValueError):
    """Options out of range; `faults` maps each one's name to the cause."""

    def __init__(self, faults: dict[str, str]) -> None:
        super().__init__("; ".join(f"{name} {cause}" for name, cause in faults.items()))
        self.faults = faults


@dataclass(frozen=True)
class Options:
    """The options of one solve, checked on construction."""

    risk_weight: float = 1.0
    time_limit: float = 10.0
    iterations: int | None = None
    gap: float = 1e-4
    seed: int = 0
    threads: int = 1
    method: Method = "hybrid"
    memory: MemoryMode = "resume"
    start_design: tuple[str, ...] | None = None
    paths_per_commodity: int = 30  # the paper's q
    elite_size: int = 10  # r
    value_weight: float | None = None  # λ; None stands for r
    min_distance: float = 0.2  # least δ between elite solutions
    candidate_share: float = 0.1  # the restricted candidate list, as a share of q

    def __post_init__(self) -> None:
        faults = {name: fault for name, span in RANGES.items() if (fault := span.fault(getattr(self, name)))}
        for name, choices in (("method", get_args(Method)), ("memory", get_args(MemoryMode))):
            if getattr(self, name) not in choices:
                faults[name] = f"must be one of {', '.join(choices)}"
        if faults:
            raise OptionError(faults)
        if self.start_design is not None:
            object.__setattr__(self, "start_design", tuple(self.start_design))

    @property
    def candidate_list_size(self) -> int:
        return max(1, math.ceil(self.candidate_share * self.paths_per_commodity - 1e-9))


def check_start_design(instance: Instance, options: Options) -> None:
    """Refuse a start design that names an edge which the instance lacks or forbids."""
    named = options.start_design or ()
    unknown = [edge_id for edge_id in named if edge_id not in instance.edge_index]
    forbidden = instance.design_ids(instance.forbidden)
    for kind, wrong in (("unknown", unknown), ("forbidden", sorted(set(named) & set(forbidden)))):
        if wrong:
            raise OptionError({"start_design": f"names {kind} edges: {', '.join(map(repr, wrong[:10]))}"})
