"""A plan as one HTML file, which opens offline and prints on A4."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from solver import wording
from solver.formats.design_records import Record
from solver.formats.figures import objective_meaning, risk_meaning
from solver.formats.report import assumptions, charts, decision
from solver.formats.report.picture import picture
from solver.formats.report.plan import TODAY, Baseline, Changes, Plan
from solver.formats.report.service import service_of

__all__ = ["TODAY", "Baseline", "Changes", "additions_from", "to_report"]

_BEFORE = "the plan before the change"


def to_report(
    solution: Record,
    flows: Sequence[Record],
    document: Record,
    baseline: Baseline | None = None,
    stress: Record | None = None,
    answer: str | None = None,
    changes: Changes | None = None,
    is_today: bool = False,
) -> bytes:
    """`stress` is the result of a stress test of this design, and `answer` a question's summary."""
    plan = Plan(solution, flows, document, baseline, is_today)
    parts: dict[str, Any] = {"assumptions": assumptions.assumed(plan), "proof": assumptions.proven(plan)}
    if plan.has_design:
        service, moves = service_of(plan), decision.moves(plan)
        parts |= {"service": service, "moves": moves, "map": picture(plan, service, moves)}
        parts["headline"] = decision.headline(plan, moves)
    else:
        parts["headline"] = decision.without_design(plan)
    if plan.expected_cost is not None:
        parts["by_scenario"] = charts.scenario_columns(plan)
        if baseline and baseline.name == TODAY:
            parts |= {
                "closed_already": decision.closed_in_both(plan),
                "todays_sites": decision.sites_before(plan),
            }
    if stress and stress["expected_cost"]:
        parts |= {"stress": stress, "spread": charts.histogram(stress)}
    return _template().render(plan=plan, solution=solution, answer=answer, changes=changes, **parts).encode()


def additions_from(result: Record) -> dict[str, Any]:
    """What a question's result adds to the report on its design, as keywords of `to_report`."""
    kind, has_today = result["kind"], bool(result.get("today"))
    additions: dict[str, Any] = {"is_today": has_today and kind != "what-if"}
    if kind == "stress":
        additions["stress"] = result
    elif kind != "evaluate":
        additions["answer"] = result["summary"]
    if result.get("before"):
        additions["baseline"] = Baseline(result["before"], TODAY if has_today else _BEFORE)
    if result.get("changes"):
        additions["changes"] = Changes(TODAY if has_today else _BEFORE, result["changes"])
    return additions


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    filters = wording.figure, wording.percent, wording.signed, wording.proven_gap, wording.joined
    environment.filters.update({each.__name__: each for each in (*filters, risk_meaning, objective_meaning)})
    environment.tests["proof"] = wording.is_proof
    environment.globals["colours"] = charts.PART_COLOURS
    return environment.get_template("report.html")
