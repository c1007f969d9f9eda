"""Round steps for an axis."""

import math


def round_step(span: float, most_steps: int) -> float:
    """The least of 1, 2, 5, 10, 20 … that covers a span in so many steps."""
    least = (span or 1) / most_steps
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


def ticks(low: float, high: float) -> list[float]:
    step = round_step(high - low, 6)
    first = math.floor(low / step)
    return [step * at for at in range(first, max(math.ceil(high / step), first + 1) + 1)]
