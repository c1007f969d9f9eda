"""The tables and the plot of the quality benchmark."""

from dataclasses import dataclass
from itertools import groupby
from math import inf
from pathlib import Path
from statistics import mean, median

import numpy as np
from matplotlib.figure import Figure

from benchmarks.solver.harness import Case, Trace, percent, print_table, value_at

HIGHS_FORMS = ("weak", "strong")


@dataclass(frozen=True)
class Run:
    name: str
    solver: str  # "hybrid", or one of HIGHS_FORMS
    seed: int
    trace: Trace
    bound: float
    seconds: float
    proven: bool


@dataclass(frozen=True)
class Outcome:
    """All the runs on one instance."""

    case: Case
    ours: list[Run]
    theirs: list[Run]

    def excess(self, seconds: float = inf) -> float:
        return mean(self.case.excess(value_at(run.trace, seconds)) for run in self.ours)

    def their_excess(self, seconds: float = inf) -> float:
        return self.case.excess(min((value_at(run.trace, seconds) for run in self.theirs), default=inf))

    @property
    def bound(self) -> float:
        return 100 * mean(run.bound for run in self.ours) / self.case.best_known

    @property
    def their_bound(self) -> float:
        return 100 * max((run.bound for run in self.theirs), default=0) / self.case.best_known

    @property
    def first_design(self) -> float:
        return max(run.trace[0][0] if run.trace else inf for run in self.ours)


def outcomes_by_set(cases: list[Case], runs: list[Run]) -> dict[str, list[Outcome]]:
    def outcome(case: Case) -> Outcome:
        here = [run for run in runs if run.name == case.name]
        return Outcome(
            case, *([run for run in here if (run.solver == "hybrid") == ours] for ours in (True, False))
        )

    in_order = sorted(cases, key=lambda case: case.group)
    return {
        group: list(map(outcome, members)) for group, members in groupby(in_order, lambda case: case.group)
    }


def print_report(cases: list[Case], runs: list[Run], early: float, seconds: float) -> None:
    sets = outcomes_by_set(cases, runs)
    outcomes = [outcome for members in sets.values() for outcome in members]
    with_highs = any(outcome.theirs for outcome in outcomes)
    moments = {f"{early:g} s": early, f"{seconds:g} s": inf}  # the end includes the last pricing
    times, theirs = list(moments), ["HiGHS", "HiGHS bound"] * with_highs

    def highs_cells(excess: float, bound: float) -> list[str]:
        return [percent(excess), percent(bound)] * with_highs

    print_table(
        ["Set", *times, "Worst run", "Bound", *theirs],
        (
            [
                group,
                *(percent(mean(each.excess(moment) for each in members)) for moment in moments.values()),
                percent(
                    max(each.case.excess(value_at(run.trace, inf)) for each in members for run in each.ours)
                ),
                percent(median(each.bound for each in members)),
                *highs_cells(
                    median(each.their_excess() for each in members),
                    median(each.their_bound for each in members),
                ),
            ]
            for group, members in sets.items()
        ),
    )
    print_table(
        ["Instance", *times, "First design", "Proven", "Bound", *theirs],
        (
            [
                each.case.name,
                *(percent(each.excess(moment)) for moment in moments.values()),
                f"{each.first_design:.2f} s",
                f"{max(run.seconds for run in each.ours):.1f} s"
                if all(run.proven for run in each.ours)
                else "",
                percent(each.bound),
                *highs_cells(each.their_excess(), each.their_bound),
            ]
            for each in outcomes
        ),
    )
    print(f"Latest end of our runs: {max(run.seconds for each in outcomes for run in each.ours):.2f} s.")
    above = [
        each.case.name
        for each in outcomes
        if max(run.bound for run in each.ours)
        > min(each.case.best_known + 0.5, *(value_at(run.trace, inf) for run in each.ours + each.theirs))
        * (1 + 1e-8)
    ]
    print(f"Our bounds above a known design: {', '.join(above) or 'none'}.")
    if with_highs:
        wins = sum(100 + each.excess(early) <= 1.001 * (100 + each.their_excess()) for each in outcomes)
        print(f"Our {times[0]} is within 0.1% of HiGHS's end, or better, on {wins} of {len(outcomes)}.")


def plot_convergence(
    cases: list[Case], runs: list[Run], seconds: float, highs_seconds: float, path: Path
) -> None:
    sets = outcomes_by_set(cases, runs)
    figure = Figure(figsize=(3 * len(sets), 3.2), layout="constrained")
    panels = figure.subplots(1, len(sets), sharey=True, squeeze=False)[0]
    for axes, (group, members) in zip(panels, sets.items(), strict=True):
        for label, colour, excess, end in (
            ("hybrid", "#0072b2", Outcome.excess, seconds),
            ("HiGHS", "#d55e00", Outcome.their_excess, highs_seconds),
        ):
            moments = np.geomspace(0.1, end, 120)
            curve = [median(excess(each, moment) for each in members) for moment in moments]
            axes.step(moments, curve, where="post", label=label, color=colour)
        axes.set(title=group, xscale="log", xlabel="seconds", ylim=(-1, 300))
        axes.set_yscale("symlog", linthresh=1)
        axes.set_yticks([-1, 0, 1, 10, 100], ["−1%", "0", "1%", "10%", "100%"])
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("median excess over the best known")
    panels[0].legend()
    figure.savefig(path, dpi=110)
