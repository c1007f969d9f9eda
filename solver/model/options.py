"""What a caller may ask of a solve."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from solver.model.design import Design, DesignError, ModuleCounts
from solver.model.instance import Instance
from solver.model.objective import Objective, RiskMeasure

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
    "cvar_level": Range(0, 0.999999),
    "workers": Range(1, 256, whole=True),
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
    risk_measure: RiskMeasure = "upside"
    cvar_level: float = 0.9
    workers: int = 1  # for the service; a solve itself has `threads`
    start_sites: tuple[str, ...] | None = None
    start_modules: ModuleCounts | None = field(default=None, hash=False)

    def __post_init__(self) -> None:
        faults = {name: fault for name, span in RANGES.items() if (fault := span.fault(getattr(self, name)))}
        for name, kind in (("method", Method), ("memory", MemoryMode), ("risk_measure", RiskMeasure)):
            if getattr(self, name) not in get_args(kind):
                faults[name] = f"must be one of {', '.join(get_args(kind))}"
        if self.risk_measure == "cvar" and "risk_weight" not in faults and self.risk_weight > 1:
            faults["risk_weight"] = "must be at most 1 when the risk measure is cvar"
        if faults:
            raise OptionError(faults)
        for name in ("start_design", "start_sites"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, tuple(getattr(self, name)))

    @property
    def objective(self) -> Objective:
        return Objective(float(self.risk_weight), self.risk_measure, float(self.cvar_level))

    @property
    def candidate_list_size(self) -> int:
        return max(1, math.ceil(self.candidate_share * self.paths_per_commodity - 1e-9))


def check_start_design(instance: Instance, options: Options) -> Design | None:
    """The design to start from, if any. Refuses one that names what the instance lacks or forbids."""
    named = options.start_design, options.start_sites, options.start_modules
    if all(part is None for part in named):
        return None
    try:
        return Design.named(instance, *named)
    except DesignError as error:
        raise OptionError({f"start_{part}": cause for part, cause in error.faults.items()}) from None
