"""What a question may be asked with. Loads no compiled code, so a bad request is refused at once."""

from collections.abc import Iterable
from dataclasses import replace

from solver.analysis.results import Document
from solver.formats.forecast import stored_forecast
from solver.formats.limits import DEFAULT_LIMITS, Limits
from solver.model.design import Design, DesignError, ModuleCounts
from solver.model.instance import Instance
from solver.model.options import OptionError, Options, Range
from solver.model.solution import Solution
from solver.model.today import as_it_stands

GivenDesign = Design | Iterable[str]  # or just its edges

PRICING_TIME_LIMIT = 600.0  # the default where nothing is searched, so that the work ends by itself
DEFAULT_RISK_WEIGHTS = (0.0, 0.5, 1.0, 2.0, 4.0)
DEFAULT_CVAR_WEIGHTS = (0.0, 0.25, 0.5, 0.75, 1.0)
MOST_RISK_WEIGHTS = 50
DEFAULT_SAMPLES = 1000
SAMPLES = Range(2, 20_000, whole=True)


def checked_design(
    instance: Instance,
    design: GivenDesign | None,
    sites: Iterable[str] | None = None,
    modules: ModuleCounts | None = None,
) -> Design:
    """What is named and what is required; refuses what the instance lacks or forbids."""
    if isinstance(design, Design):
        return checked_design(instance, design.edges, design.sites, design.modules)
    try:
        return Design.named(instance, design, sites, modules)
    except DesignError as error:
        raise OptionError(error.faults) from None


def checked_today(instance: Instance, design: GivenDesign) -> Design:
    """Today's network, on the instance as it stands with it."""
    found = checked_design(as_it_stands(instance), design)
    return Design(as_it_stands(instance, found.built), found.built, found.counts)


def design_document(design: Design | None, prefix: str = "") -> Document:
    """A design's three keys in a document."""
    parts = (list(design.edges), list(design.sites), design.modules) if design else (None,) * 3
    return dict(zip(_design_keys(prefix), parts, strict=True))


def design_in(instance: Instance, document: Document, prefix: str = "") -> Design | None:
    """The design under those keys, if any."""
    return None if document.get(f"{prefix}design") is None else design_of(instance, document, prefix)


def design_of(instance: Instance, document: Document, prefix: str = "") -> Design:
    return Design.nearest(instance, *map(document.get, _design_keys(prefix)))


def pricing_like(solution: Solution) -> Options:
    """The options to price another design by the same objective."""
    return Options(
        risk_weight=solution.risk_weight,
        risk_measure=solution.risk_measure,
        cvar_level=solution.cvar_level,
        time_limit=PRICING_TIME_LIMIT,
    )


def checked_weights(risk_weights: Iterable[float] | None, options: Options | None = None) -> list[float]:
    """In rising order, each once. None stands for the default weights of the risk measure."""
    options = options or Options()
    usual = DEFAULT_CVAR_WEIGHTS if options.risk_measure == "cvar" else DEFAULT_RISK_WEIGHTS
    weights = list(usual if risk_weights is None else risk_weights)
    if not 1 <= len(weights) <= MOST_RISK_WEIGHTS:
        raise OptionError({"risk_weights": f"must hold 1 to {MOST_RISK_WEIGHTS} weights"})
    try:
        return sorted({replace(options, risk_weight=weight).risk_weight + 0.0 for weight in weights})
    except OptionError as error:
        raise OptionError({"risk_weights": f"each {error.faults['risk_weight']}"}) from None


def checked_samples(document: Document, samples: int, limits: Limits = DEFAULT_LIMITS) -> int:
    """Also refuses an instance with no forecast, and draws that would not fit the limits."""
    if fault := SAMPLES.fault(samples):
        raise OptionError({"samples": fault})
    stored_forecast(document, limits).check_fresh(samples, limits)
    return samples


def _design_keys(prefix: str) -> tuple[str, ...]:
    return tuple(prefix + part for part in ("design", "sites", "modules"))
