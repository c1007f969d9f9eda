"""How long one thread's next search should be, how much the bound should get, and when to give up."""

from solver.network.problem import Problem

GROWTH = 0.15  # a search's work, as a share of all before it
MOST_WORK = 1_000_000_000  # a few seconds
AGREEMENTS_TO_GIVE_UP = 20


class Pace:
    """Searches grow with the work done so far, so the plan is the same whatever the time limit."""

    def __init__(self, problem: Problem) -> None:
        self.least_work = min(100 * problem.num_edges * problem.demand.size + 100_000, 10_000_000)
        self._searched = self._improved_at = 10.0 * self.least_work
        self._agreements = 0  # fresh starts that ended on the best design, since it was found

    @property
    def next_work(self) -> int:
        return int(min(max(GROWTH * self._searched / (1 + self._agreements), self.least_work), MOST_WORK))

    @property
    def bound_share(self) -> float:
        """Work on the bound for each unit on the search: more as the best design lasts and is found again."""
        lasted = min(self._searched / self._improved_at, 12)
        return float(min(0.07 * lasted * 1.6 ** min(self._agreements, 10), 3))

    @property
    def search_is_spent(self) -> bool:
        return self._agreements >= AGREEMENTS_TO_GIVE_UP

    def record(self, work: int, improved: bool, agreed: bool) -> None:
        self._searched += work
        self._agreements = 0 if improved else self._agreements + agreed
        if improved:
            self._improved_at = self._searched
