import re
import signal
from pathlib import Path

import pytest

import hedgenet
from hedgenet import waiting
from tests.solver.formats.planner_documents import two_sites

PATIENT = {"risk_weight": 0, "time_limit": 300}


@pytest.fixture(scope="module")
def plan():
    document = two_sites() | {"name": "<script>", "survive": None}
    document["nodes"][0] = document["supplies"][0]["node"] = "<b>plant"
    document["edges"][0]["source"] = document["edges"][1]["source"] = "<b>plant"
    return hedgenet.solve(hedgenet.Network(document), **PATIENT)


def test_a_plan_has_its_figures_and_tables(plan):
    """Only east reaches a. It serves b too; when wet, one unit of the 9 is short."""
    assert (plan.status, plan.sites, plan.design) == ("optimal", ["east"], ["EB"])
    assert plan.objective == pytest.approx(40 + 0.75 * 2 * 36 + 0.25 * 2 * (32 + 50))
    assert plan.tables["scenarios"]["unmet_demand"].tolist() == pytest.approx([0, 1])
    assert dict(plan) == plan.solution.to_document()


def test_names_stay_text_in_summaries_and_plots(plan):
    assert "&lt;script&gt;: Optimal plan" in plan._repr_html_()
    assert "<script>" not in plan.network._repr_html_()
    traces = {trace.name: trace for trace in plan.plot("wet").data}
    assert (traces["Open site"].text, traces["Closed site"].text) == (("east",), ("west",))
    assert "&lt;b&gt;plant" in traces["Node"].text


def test_a_design_is_a_plan_or_its_parts(plan):
    by_parts = hedgenet.evaluate(plan.network, ["EB"], sites=["east"], risk_weight=0)
    assert by_parts.plan.objective == pytest.approx(plan.objective)
    assert hedgenet.evaluate(plan.network, plan).plan.objective == pytest.approx(plan.objective)
    started = hedgenet.solve(plan.network, start_design=plan, iterations=0, **PATIENT)
    assert (started.sites, started.design) == (plan.sites, plan.design)


@pytest.mark.parametrize(
    ("options", "told"),
    [({"time_limt": 1}, 'did you mean "time_limit"'), ({"sites": ["moon"]}, "sites names unknown nodes")],
)
def test_bad_options_are_named(plan, options, told):
    with pytest.raises(hedgenet.OptionError, match=told):
        hedgenet.solve(plan.network, **options)


def test_an_interrupt_gives_the_best_so_far_after_showing_progress(monkeypatch, capsys):
    note, shown = waiting.Waiting.on_progress, []

    def interrupt_once_shown(self, progress):
        note(self, progress)
        shown.append(capsys.readouterr().err)
        if " s  best " in "".join(shown) and not self.should_stop():
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(waiting.Waiting, "on_progress", interrupt_once_shown)
    monkeypatch.setattr(waiting, "QUIET_SECONDS", 0)
    monkeypatch.setattr(waiting, "_LOG_SECONDS", 0.02)
    usual, network = signal.getsignal(signal.SIGINT), hedgenet.example("freight")
    stopped = hedgenet.solve(network, method="grasp", gap=0, **PATIENT)
    assert (stopped.stop_reason, stopped.status, signal.getsignal(signal.SIGINT)) == (
        "cancelled",
        "feasible",
        usual,
    )
    resumed = hedgenet.solve(network, stopped, method="grasp", iterations=0, progress=False, **PATIENT)
    assert resumed.objective <= stopped.objective * (1 + 1e-9)


@pytest.mark.filterwarnings("ignore::hedgenet.InputWarning")
def test_the_notebook_page(tmp_path, monkeypatch):
    """As written, but with a little work in place of five seconds. A list in a comment is checked."""
    page = (Path(__file__).parents[2] / "docs" / "notebook.md").read_text("utf-8")
    code = "".join(re.findall(r"^```python\n(.*?)^```", page, re.DOTALL | re.MULTILINE))
    code = code.replace("time_limit=5", "time_limit=300, gap=0.5, iterations=1")
    code, checks = re.subn(r"(?m)^(.*)  # (\[.*\])$", r"assert \1 == \2", code)
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(code, names)
    assert checks == 2
    assert names["plan"].sites[0] not in names["closed"].plan.sites
    assert (tmp_path / "plan.xlsx").exists()
