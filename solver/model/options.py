"""What a caller may ask of a solve. The flags and the API's schema follow from `OPTIONS`."""

# ruff: noqa: RUF009 (_option returns a dataclass field)

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, Literal, NamedTuple, get_args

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


class Option(NamedTuple):
    """`takes` is a range, the choices, or the part of a design that the option gives."""

    default: Any
    takes: Range | tuple[str, ...] | Literal["design", "sites", "modules"]
    description: str

    def fault(self, value: Any) -> str | None:
        if isinstance(self.takes, Range):
            return self.takes.fault(value)
        if isinstance(self.takes, tuple):
            return None if value in self.takes else f"must be one of {', '.join(self.takes)}"
        return (
            "must be a list of ids, not one text"
            if isinstance(value, str) and self.takes != "modules"
            else None
        )


def _option(default: Any, takes: Any, description: str) -> Any:
    is_hashed = takes != "modules"
    return field(default=default, hash=is_hashed, metadata={"option": Option(default, takes, description)})


class OptionError(ValueError):
    """Options out of range; `faults` maps each one's name to the cause."""

    def __init__(self, faults: dict[str, str]) -> None:
        super().__init__("; ".join(f"{name} {cause}" for name, cause in faults.items()))
        self.faults = faults


@dataclass(frozen=True)
class Options:
    """The options of one solve, checked on construction."""

    risk_weight: float = _option(
        1.0, Range(0, 1e6), "How much a unit of risk counts against a unit of expected cost."
    )
    time_limit: float = _option(
        10.0, Range(0, 1e9), "Seconds of solving, over all attempts. Queueing and compiling do not count."
    )
    iterations: int | None = _option(
        None,
        Range(0, 10**12, whole=True, optional=True),
        "A work limit. With it, one thread, memory off and time to spare, a seed repeats exactly.",
    )
    gap: float = _option(1e-4, Range(0, 1), "Stop once the design is proven this close to the best.")
    seed: int = _option(0, Range(0, 2**53 - 1, whole=True), "Seed of the random choices.")
    threads: int = _option(1, Range(1, 256, whole=True), "Threads to solve on.")
    method: Method = _option(
        "hybrid", get_args(Method), "GRASP with all improvements, GRASP as published, or the whole MIP."
    )
    memory: MemoryMode = _option(
        "resume", get_args(MemoryMode), "Whether a service reads and writes the network's memory."
    )
    start_design: tuple[str, ...] | None = _option(None, "design", "Edges to start from.")
    paths_per_commodity: int = _option(
        60, Range(3, 300, whole=True), "GRASP's q: paths listed for each commodity."
    )
    elite_size: int = _option(10, Range(1, 100, whole=True), "GRASP's r: elite solutions kept.")
    value_weight: float | None = _option(
        None,
        Range(0, 1e6, optional=True),
        "GRASP's lambda: a path's value against its intensity. By default 30 times the elite size.",
    )
    min_distance: float = _option(
        0.2, Range(0, 1), "GRASP's delta: the least distance between elite solutions."
    )
    candidate_share: float = _option(0.05, Range(0, 1), "GRASP's restricted candidate list, as a share of q.")
    risk_measure: RiskMeasure = _option(
        "upside",
        get_args(RiskMeasure),
        "Root mean square excess of the scenarios above the mean, or CVaR less the mean (weight 0 to 1).",
    )
    cvar_level: float = _option(
        0.9, Range(0, 0.999999), "CVaR is the mean of the worst 1 - level of the probability."
    )
    workers: int = _option(
        1, Range(1, 256, whole=True), "The most workers of a service that may search for the run at a time."
    )
    start_sites: tuple[str, ...] | None = _option(None, "sites", "Sites to start from.")
    start_modules: ModuleCounts | None = _option(None, "modules", "Modules to start from.")

    def __post_init__(self) -> None:
        faults = {
            name: fault for name, option in OPTIONS.items() if (fault := option.fault(getattr(self, name)))
        }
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
    def weight_of_value(self) -> float:
        return float(30 * self.elite_size if self.value_weight is None else self.value_weight)

    @property
    def candidate_list_size(self) -> int:
        return max(1, math.ceil(self.candidate_share * self.paths_per_commodity - 1e-9))


OPTIONS: dict[str, Option] = {each.name: each.metadata["option"] for each in fields(Options)}
RANGES = {name: option.takes for name, option in OPTIONS.items() if isinstance(option.takes, Range)}
START_PARTS = ("start_design", "start_sites", "start_modules")
PRICING_OPTIONS = ("risk_weight", "risk_measure", "cvar_level", "time_limit")  # where nothing is searched


def options_named(given: dict[str, Any], instance: Callable[[], Instance]) -> Options:
    """Checked options, where `sites` and `modules` may stand beside `start_design`.

    The instance is fetched only if there is a design to check against it.
    """
    aliases = {f"start_{part}": part for part in ("sites", "modules") if part in given}
    if twice := [name for name in aliases if given.get(name) is not None]:
        raise OptionError({aliases[name]: f"means the same as {name}; give one of them" for name in twice})
    own = {name: value for name, value in given.items() if name not in aliases.values()}
    try:
        options = Options(**own | {name: given[alias] for name, alias in aliases.items()})
        if any(getattr(options, name) for name in START_PARTS):
            check_start_design(instance(), options)
    except OptionError as error:
        raise OptionError({aliases.get(name, name): cause for name, cause in error.faults.items()}) from None
    return options


def check_start_design(instance: Instance, options: Options) -> Design | None:
    """The design to start from, if any. Refuses one that names what the instance lacks or forbids."""
    named = options.start_design, options.start_sites, options.start_modules
    if all(part is None for part in named):
        return None
    try:
        return Design.named(instance, *named)
    except DesignError as error:
        raise OptionError({f"start_{part}": cause for part, cause in error.faults.items()}) from None
