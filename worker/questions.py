"""The planner's questions, as kinds of run."""

import gzip
import json
from base64 import b64decode
from collections.abc import Callable

from service.store.instances import unpack
from solver.analysis.compare import compare
from solver.analysis.evaluate import evaluate
from solver.analysis.explain import explain
from solver.analysis.frontier import frontier
from solver.analysis.inquiry import Answer, Inquiry
from solver.analysis.regret import regret
from solver.analysis.requests import design_of
from solver.analysis.stress import stress
from solver.analysis.sweep import sweep
from solver.analysis.what_if import what_if
from solver.model.design import Design
from solver.model.elite import Elite
from solver.model.instance import Instance
from solver.model.today import as_it_stands
from worker.messages import Outcome
from worker.today import with_existing_network
from worker.work import Work


def _kind(question: Callable[[Inquiry, Work], Answer]) -> Callable[[Work], Outcome]:
    def carry_out(work: Work) -> Outcome:
        inquiry = Inquiry(
            work.instance,
            work.options,
            work.memory,
            on_result=work.on_result,
            should_stop=work.should_stop,
            on_progress=work.on_progress,
            earlier=work.earlier,
            proofs=work.proofs,
        )
        answer = question(inquiry, work)
        return Outcome(answer.solution, answer.result, answer.solves, answer.resumed)

    return carry_out


def _elites(work: Work) -> list[Elite]:
    return [Elite.from_document(document) for document in work.parameters.get("elite", ())]


def _is_today(work: Work) -> bool:
    return bool(work.parameters.get("today"))


def _design(work: Work, instance: Instance | None = None) -> Design:
    instance = instance or work.instance
    return design_of(as_it_stands(instance) if _is_today(work) else instance, work.parameters)


def _design_if_any(work: Work, instance: Instance | None = None) -> Design | None:
    return None if work.parameters.get("design") is None else _design(work, instance)


def _frontier(inquiry: Inquiry, work: Work) -> Answer:
    asked = work.parameters
    if "rule" in asked:
        return sweep(
            inquiry, asked["rule"], asked["limits"], asked["side"], _elites(work), asked.get("sites")
        )
    return frontier(inquiry, asked["risk_weights"], _elites(work))


def _what_if(inquiry: Inquiry, work: Work) -> Answer:
    packed = work.parameters.get("parent")  # a run queued by an earlier release has none
    parent = unpack(b64decode(packed)) if packed else None
    return what_if(inquiry, _design_if_any(work, parent), _elites(work), parent, _is_today(work))


def _stress(inquiry: Inquiry, work: Work) -> Answer:
    document = json.loads(gzip.decompress(work.packed_instance))
    return stress(inquiry, _design(work), document, work.parameters["samples"], _is_today(work))


def _compare(work: Work) -> Outcome:
    asked = work.parameters
    return Outcome(result=compare(asked["before"], asked["after"], asked.get("changes", ())))


def _on_one_design(question: Callable[[Inquiry, Work], Answer]) -> Callable[[Work], Outcome]:
    return with_existing_network(_kind(question))


QUESTIONS: dict[str, Callable[[Work], Outcome]] = {
    "evaluate": _on_one_design(lambda inquiry, work: evaluate(inquiry, _design(work), _is_today(work))),
    "explain": _on_one_design(lambda inquiry, work: explain(inquiry, _design(work), _is_today(work))),
    "regret": _on_one_design(lambda inquiry, work: regret(inquiry, _design_if_any(work), _is_today(work))),
    "frontier": _kind(_frontier),
    "what-if": _kind(_what_if),
    "stress": _on_one_design(_stress),
    "compare": _compare,
}
