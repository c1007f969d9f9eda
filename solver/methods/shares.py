"""Sharing work among the techniques by what pays."""

BASE = 0.15  # the share of a technique that never succeeds, beside 1 + BASE for one that always does
FADING = 0.3


class Shares:
    """Each technique's share is a base plus its recent success; the one furthest behind its share is next."""

    def __init__(self, expected_success: dict[str, float], overhead: dict[str, int]) -> None:
        """`overhead` is the work that a technique needs before it starts to search."""
        self._overhead = overhead
        self._success = dict(expected_success)
        self._charged = dict.fromkeys(expected_success, 0.0)

    def next_for(self, work: float) -> str:
        def charged_after(name: str) -> float:
            return self._charged[name] + (work + self._overhead.get(name, 0)) / (BASE + self._success[name])

        return min(self._charged, key=charged_after)

    def record(self, name: str, work: float, success: float) -> None:
        """`success` is from 0 to 1."""
        self._charged[name] += work / (BASE + self._success[name])
        self._success[name] += FADING * (success - self._success[name])
