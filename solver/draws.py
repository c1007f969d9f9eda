"""Random numbers for compiled code, from a state that the caller owns (xorshift64*)."""

import math

import numpy as np
from numpy.typing import NDArray

from solver.compiled import inner

Dice = NDArray[np.uint64]


def new_dice(rng: np.random.Generator) -> Dice:
    return rng.integers(1, 2**63, 1, dtype=np.uint64)


@inner
def uniform(dice: Dice) -> float:
    """In [0, 1)."""
    state = dice[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    dice[0] = state
    return float(np.int64((state * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11))) * 2.0**-53


@inner
def below(dice: Dice, count: int) -> int:
    return int(uniform(dice) * count)


@inner
def exponential(dice: Dice) -> float:
    return -math.log(1 - uniform(dice))
