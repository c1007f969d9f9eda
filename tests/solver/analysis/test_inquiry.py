"""Every question stops when told to, says what it left undone, and carries on from there."""

import json

import pytest

from solver.analysis import inquiry as inquiry_module
from solver.analysis.evaluate import evaluate
from solver.analysis.explain import explain
from solver.analysis.frontier import frontier
from solver.analysis.regret import regret
from solver.analysis.what_if import what_if
from solver.formats.document import load_document
from solver.formats.examples import example_document
from solver.generate import generate_instance
from tests.solver.analysis.cases import checked, inquiry

BAKERY = load_document(example_document("bakery")).instance
QUESTIONS = {
    "evaluate": lambda asked: evaluate(asked, asked.instance.edge_ids),
    "explain": lambda asked: explain(asked, asked.instance.edge_ids),
    "regret": lambda asked: regret(asked, asked.instance.edge_ids),
    "regret of the best": regret,
    "frontier": frontier,
    "what-if": lambda asked: what_if(asked, asked.instance.edge_ids),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_with_no_time_a_question_says_so(name):
    result = checked(QUESTIONS[name](inquiry(BAKERY, time_limit=0)).result)
    assert (result["complete"], result["stop_reason"]) == (False, "time_limit")
    assert result["steps"]["done"] < result["steps"]["total"]
    assert "Incomplete" in result["summary"]


@pytest.mark.parametrize("name", ["regret", "regret of the best", "frontier", "what-if"])
def test_a_question_that_would_go_on_for_hours_ends_when_cancelled(name):
    ticks = []
    asked = inquiry(
        generate_instance("ft", 1, scenarios=4),
        on_result=lambda seconds, result: ticks.append(seconds),
        should_stop=lambda: any(seconds > 0.2 for seconds in ticks),
        time_limit=1e5,
    )
    result = checked(QUESTIONS[name](asked).result)
    assert (result["complete"], result["stop_reason"]) == (False, "cancelled")


@pytest.mark.parametrize("name", ["explain", "regret", "regret of the best", "frontier"])
def test_each_saved_answer_is_well_formed_and_can_be_carried_on_from(name, monkeypatch):
    saved, ask, send = [], QUESTIONS[name], inquiry_module.Inquiry._send_news

    def send_at_once(self):
        self._next_report = 0
        send(self)

    monkeypatch.setattr(inquiry_module.Inquiry, "_send_news", send_at_once)
    whole = ask(inquiry(BAKERY, on_result=lambda _, result: result and saved.append(checked(result)))).result
    done = [result["steps"]["done"] for result in saved]
    assert done == sorted(done)
    assert set(done) >= {0, 2, whole["steps"]["total"] - 1}
    earlier = json.loads(json.dumps(saved[done.index(whole["steps"]["total"] - 1)]))

    out_of_time, carried_on = (ask(inquiry(BAKERY, earlier, time_limit=limit)).result for limit in (0, 120))

    assert checked(out_of_time)["steps"] == earlier["steps"]
    assert (carried_on["complete"], carried_on["summary"]) == (True, whole["summary"])


def test_a_callback_that_raises_ends_the_question():
    def fail():
        raise BrokenPipeError

    with pytest.raises(BrokenPipeError):
        frontier(inquiry(generate_instance("ft", 1, scenarios=4), should_stop=fail, time_limit=1e5))
