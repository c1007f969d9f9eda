"""Today's network pays no closing costs, whatever is asked about it."""

import json

import pytest

import hedgenet
from tests.service.cli.test_local_commands import in_scratch_folder, run, saved  # noqa: F401
from tests.solver.formats.test_report import Report, depots

# Without the old site it costs 60, and as a plan 5 more for closing that.
NEW = {"sites": ["new"], "modules": {"nodes": {"new": {"large": 1}}}, "risk_weight": 0}


@pytest.fixture
def network():
    return hedgenet.Network(depots())


@pytest.fixture
def today(network):
    return hedgenet.evaluate(network, **NEW, today=True).plan


def report_of(answer, folder):
    answer.export(folder / "report.html")
    return Report((folder / "report.html").read_bytes()).text


@pytest.mark.parametrize("question", [hedgenet.evaluate, hedgenet.explain, hedgenet.stress, hedgenet.regret])
def test_each_question_prices_it_alike_and_does_not_set_it_against_itself(question, network, today, tmp_path):
    answer = question(network, today)
    assert (answer.plan.expected_cost, answer.plan.closing_cost) == (pytest.approx(60), 0)
    assert "The expected cost is 60 EUR.\n" in report_of(answer, tmp_path)
    assert question(network, today, today=False).plan.expected_cost == pytest.approx(65)


def test_a_what_if_charges_it_only_for_closing_what_it_holds(tmp_path):
    document = depots()
    document["nodes"][1]["closing_cost"] = 7
    network = hedgenet.Network(document)
    answer = hedgenet.what_if(network, {"forbid_sites": ["new"]}, **NEW, today=True)
    assert [answer[stage]["closing_cost"] for stage in ("before", "baseline", "solution")] == [0, 7, 7]
    assert "137 EUR, which is 77 EUR (128.3%) more than for today's network" in report_of(answer, tmp_path)


def test_it_may_hold_what_a_plan_may_not():
    document = depots()
    document["nodes"][0]["status"] = "forbidden"
    plan = hedgenet.explain(hedgenet.Network(document), sites=["old"], today=True).plan
    assert (plan.sites, plan.expected_cost) == (["old"], pytest.approx(130))
    assert [use["capacity"] != 0 for use in plan.flows[0]["nodes"] if use["id"] == "old"] == [True]


def test_a_saved_result_says_that_it_is_todays(tmp_path):
    file, flags = saved(depots(), tmp_path), ["--sites=new", f"--modules={json.dumps(NEW['modules'])}"]
    run("evaluate", file, *flags, "--today", "--export=today.json")
    for command, *more, key in (
        ["stress", "--samples=2", "solution"],
        ["what-if", "--scale-demand=1", "before"],
    ):
        result = json.loads(run(command, file, "--design-from=today.json", *more, "--json").stdout)
        assert result[key]["expected_cost"] == pytest.approx(60)


def test_the_report_of_a_comparison_names_the_changes_and_what_both_plans_close(network, tmp_path):
    plan = hedgenet.solve(network, risk_weight=0)
    doubled = hedgenet.what_if(network, {"scale_demand": [{"factor": 2}]}, plan).plan
    text = report_of(hedgenet.compare(plan, doubled), tmp_path)
    assert "Against the baseline: keep new (large). Both close old." in text
    assert "The demand of commodity order is multiplied by 2." in text


def test_it_gains_nothing_that_is_required_or_resized_later(network, tmp_path):
    today = hedgenet.evaluate(network, sites=["old"], today=True)
    forced = depots()
    forced["nodes"][1]["status"] = "required"
    hedgenet.solve(hedgenet.Network(forced), risk_weight=0).export(tmp_path / "python.html", today)
    today.export(tmp_path / "today.json")
    run("solve", saved(forced, tmp_path), "--risk-weight=0", "--today=today.json", "--export=command.html")
    for name in ("python", "command"):
        report = Report((tmp_path / f"{name}.html").read_bytes())
        assert "Open new (large); close old." in report.text
        assert "Expected cost |  | 65 | 130 | −65" in report.rows

    today = hedgenet.evaluate(network, **NEW, today=True)
    for module, count in zip(forced["nodes"][1]["modules"], (1, 0), strict=True):
        module["fixed_count"] = count
    hedgenet.solve(hedgenet.Network(forced)).export(tmp_path / "resized.html", today)
    assert "Today's network has new (large)." in Report((tmp_path / "resized.html").read_bytes()).text


def test_best_designs_are_said_to_hold_a_forbidden_site_of_todays():
    document = depots()
    document["nodes"][0]["status"] = "forbidden"
    network, proviso = (
        hedgenet.Network(document),
        "Since today's network holds old, the best designs here may",
    )
    assert proviso in hedgenet.regret(network, sites=["old"], today=True).summary
    assert proviso not in hedgenet.evaluate(network, sites=["old"], today=True).summary
