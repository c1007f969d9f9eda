"""What a question may be asked with. Loads no compiled code, so a bad request is refused at once."""

from collections.abc import Iterable

from solver.arrays import Bools
from solver.model.instance import Instance
from solver.model.options import OptionError, Options, check_start_design

PRICING_TIME_LIMIT = 600.0  # the default where nothing is searched, so that the work ends by itself
DEFAULT_RISK_WEIGHTS = (0.0, 0.5, 1.0, 2.0, 4.0)
MOST_RISK_WEIGHTS = 50


def checked_design(instance: Instance, edge_ids: Iterable[str]) -> Bools:
    """The named edges and the required ones; refuses an edge that the instance lacks or forbids."""
    named = tuple(edge_ids)
    try:
        check_start_design(instance, Options(start_design=named))
    except OptionError as error:
        raise OptionError({"design": error.faults["start_design"]}) from None
    return instance.design_from(named)


def checked_weights(risk_weights: Iterable[float]) -> list[float]:
    """In rising order, each once."""
    weights = list(risk_weights)
    if not 1 <= len(weights) <= MOST_RISK_WEIGHTS:
        raise OptionError({"risk_weights": f"must hold 1 to {MOST_RISK_WEIGHTS} weights"})
    try:
        return sorted({Options(risk_weight=weight).risk_weight + 0.0 for weight in weights})
    except OptionError as error:
        raise OptionError({"risk_weights": f"each {error.faults['risk_weight']}"}) from None
