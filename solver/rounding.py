"""Telling a difference between two costs from the rounding in them."""

ROUNDING = 1e-9  # pricing one design twice can differ by this share


def noise(size: float) -> float:
    """What rounding can add to a figure. One huge penalty must not hide differences in the rest."""
    return max(min(ROUNDING * size, 5e-3), 1e-13 * size)


def difference(after: float, before: float) -> float:
    """`after - before`, but 0 where they differ by rounding alone."""
    change = float(after - before)
    return change if abs(change) > noise(max(abs(after), abs(before))) else 0.0
