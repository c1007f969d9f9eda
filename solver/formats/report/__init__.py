"""A plan as one HTML file, which opens offline and prints on A4."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from solver.formats.design_records import Record
from solver.formats.report import assumptions, charts, decision, figures
from solver.formats.report.picture import picture
from solver.formats.report.plan import Baseline, Plan
from solver.formats.report.service import service_of

__all__ = ["Baseline", "additions_from", "to_report"]


def to_report(
    solution: Record,
    flows: Sequence[Record],
    document: Record,
    baseline: Baseline | None = None,
    stress: Record | None = None,
    answer: str | None = None,
) -> bytes:
    """`stress` is the result of a stress test of this design, and `answer` a question's summary."""
    plan = Plan(solution, flows, document, baseline)
    parts: dict[str, Any] = {"assumptions": assumptions.assumed(plan), "proof": assumptions.proven(plan)}
    if plan.has_design:
        service, moves = service_of(plan), decision.moves(plan)
        parts |= {"service": service, "moves": moves, "map": picture(plan, service, moves)}
        parts["headline"] = decision.headline(plan, moves)
    else:
        parts["headline"] = decision.without_design(plan)
    if plan.expected_cost is not None:
        parts |= {"costs": charts.cost_rows(plan), "by_scenario": charts.scenario_columns(plan)}
    if stress and stress["expected_cost"]:
        parts |= {"stress": stress, "spread": charts.histogram(stress)}
    return _template().render(plan=plan, solution=solution, answer=answer, **parts).encode()


def additions_from(result: Record) -> dict[str, Any]:
    """What a question's result adds to the report on its design, as keywords of `to_report`."""
    if result["kind"] == "stress":
        return {"stress": result}
    if result.get("before"):
        return {
            "answer": result["summary"],
            "baseline": Baseline(result["before"], "the plan before the change"),
        }
    return {} if result["kind"] == "evaluate" else {"answer": result["summary"]}


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        figure=figures.figure, percent=figures.percent, signed=figures.signed, proven_gap=figures.proven_gap
    )
    return environment.get_template("report.html")
