"""The paper's experiment on 20 synthetic instances: one design against each scenario's own best design."""

from itertools import product
from statistics import mean

import click

from benchmarks.solver.harness import jobs_option, percent, print_table, run_all
from solver.analysis.optima import scenario_optima
from solver.analysis.regret import regret_against
from solver.generate import Kind, generate_instance
from solver.model.options import Options
from solver.solve import solve

PAPER = {"fl": 5.01, "vl": 3.61, "ft": 6.92, "vt": 6.88}  # its Table 1
PAPER_OVERALL = 5.61


def regrets(job: tuple[Kind, int, float, float]) -> tuple[float, float, int]:
    """Of `grasp` and of `hybrid` in percent, and how many of the scenarios' optima are proven."""
    kind, seed, seconds, scenario_seconds = job
    instance = generate_instance(kind, seed)
    solutions = [
        solve(instance, Options(method=method, time_limit=seconds)) for method in ("grasp", "hybrid")
    ]
    designs = [solution.design or () for solution in solutions]
    optima = scenario_optima(instance, designs, Options(time_limit=scenario_seconds * instance.num_scenarios))
    grasp, hybrid = (
        100 * regret_against(instance, each, optima)["expected_regret"]["relative"] for each in designs
    )
    return grasp, hybrid, sum(optimum.status == "optimal" for optimum in optima)


@click.command(help=__doc__)
@jobs_option
@click.option("--seconds", default=5.0, help="For each method on each instance.")
@click.option("--scenario-seconds", default=1.0, help="For each scenario's own design.")
def main(jobs: int, seconds: float, scenario_seconds: float) -> None:
    work = list(product(PAPER, range(5), [seconds], [scenario_seconds]))
    results = list(zip(work, run_all(regrets, work, jobs), strict=True))

    def row(label: str, kinds: list[str]) -> list[str]:
        grasp, hybrid, proven = zip(*(result for job, result in results if job[0] in kinds), strict=True)
        means = PAPER.get(label, PAPER_OVERALL), mean(grasp), mean(hybrid)
        return [label, *map(percent, means), f"{sum(proven)} of {10 * len(proven)}"]

    rows = [*(row(kind, [kind]) for kind in PAPER), row("all", list(PAPER))]
    print_table(["Class", "The paper", "`grasp`", "`hybrid`", "Optima proven"], rows)


if __name__ == "__main__":
    main()
