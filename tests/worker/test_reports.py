"""Reports from a real service: what each is measured against, whoever asks."""

import pytest

from service.client import ApiError, Client
from service.settings import Settings
from service.store.database import Database
from service.store.models import RunOutput
from tests.solver.formats.test_report import Report, depots

NEW = {"design": [], "sites": ["new"], "modules": {"nodes": {"new": {"large": 1}}}}


@pytest.fixture(scope="module")
def ended(shared_service):
    shared_service.sign_in(
        shared_service.run("keys", "add", "ada", "--team", "north", "--role", "admin").stdout.split()[-1]
    )
    shared_service.start_worker()

    def wait(run):
        assert shared_service.wait_for_end(run.id).status == "succeeded", shared_service.logs()
        return run

    return wait


@pytest.fixture
def client(shared_service, ended):
    return shared_service.client


@pytest.fixture
def plan(client, ended, request):
    return ended(client.submit(depots() | {"name": request.node.name}, risk_weight=0, name="First"))


def report(client, run):
    return Report(client.export(run.id, "html"))


def test_a_viewer_gets_the_saving_before_any_planner_has_asked(shared_service, client, plan):
    key = client.call("POST", "/v1/keys", {"name": "vi", "role": "viewer"})["key"]
    with Client(shared_service.url, key) as viewer:
        content = viewer.export(plan.id, "html")
    assert "65 EUR (50%) less than for today's network" in Report(content).text
    assert client.export(plan.id, "html") == content


def test_todays_network_is_not_charged_for_what_it_does_without(client, ended, plan):
    today = ended(client.evaluate(plan.instance_id, NEW, tags=["today"]))
    assert client.solution(today.id)["expected_cost"] == pytest.approx(60)
    assert "Expected cost |  | 65 | 60 | +5" in report(client, plan).rows
    assert "The expected cost is 60 EUR.\n" in report(client, today).text


def test_todays_network_is_judged_by_the_plans_own_objective(client, ended, plan):
    ended(client.evaluate(plan.instance_id, {"design": [], "sites": ["old"]}, tags=["today"], risk_weight=1))
    assert "Objective |  | 65 | 130 | −65" in report(client, plan).rows
    by_tail = ended(client.start(plan.instance_id, risk_measure="cvar", cvar_level=0.25, risk_weight=1))
    assert "Risk |  | 2 | 5.333 | −3.333" in report(client, by_tail).rows


def test_a_baseline_with_another_objective_is_said_to_have_one(client, ended, plan):
    safe = ended(client.start(plan.instance_id, risk_weight=2))
    text = report(client, ended(client.compare(plan.id, safe.id))).text
    assert "The objective of the baseline “First” is expected cost + 0 × risk" in text


def test_todays_network_and_all_changes_are_kept_through_what_ifs(client, ended, plan):
    ended(client.evaluate(plan.instance_id, NEW, tags=["today"]))
    first = ended(client.what_if(plan.instance_id, {"forbid_sites": ["new"]}, risk_weight=0))
    second = ended(client.what_if(first.instance_id, {"scale_demand": [{"factor": 2}]}, risk_weight=0))
    found = report(client, ended(client.start(second.instance_id, risk_weight=0)))
    assert "Expected cost |  | 210 | 90 | +120" in found.rows
    for sentence in ("Today's network has new (large).", "Closed: new.", "is multiplied by 2."):
        assert sentence in found.text


def test_a_site_that_a_what_if_forces_is_no_part_of_todays_network(client, ended, plan):
    forced = ended(client.what_if(plan.instance_id, {"require_sites": ["new"]}, risk_weight=0))
    found = report(client, ended(client.start(forced.instance_id, risk_weight=0)))
    assert "Expected cost |  | 65 | 130 | −65" in found.rows


def test_the_tables_of_a_what_if_say_which_plans_they_compare(client, ended, plan):
    run = ended(client.what_if(plan.instance_id, {"scale_demand": [{"factor": 2}]}, risk_weight=0))
    for table, before in ((None, "Design kept"), ("effect_scenario_changes", "Before the change")):
        header, row, _ = client.export(run.id, "csv", table).decode().splitlines()
        assert header.endswith(",before_is,after_is")
        assert row.endswith(f",{before},Planned anew")


def test_the_tag_today_holds_for_every_question(client, ended, plan):
    instance, tags = plan.instance_id, {"tags": ["today"]}
    for question in (client.explain, client.stress, client.regret):
        run = ended(question(instance, NEW, **tags))
        assert "The expected cost is 60 EUR.\n" in report(client, run).text
    what_if = ended(client.what_if(instance, {"scale_demand": [{"factor": 2}]}, NEW, **tags))
    assert client.result(what_if.id)["before"]["expected_cost"] == pytest.approx(60)
    assert "fresh draws" not in report(client, plan).text  # the plan is that design, but with closing


def test_a_comparison_has_one_baseline_and_all_the_changes_from_it(client, ended, plan):
    first = ended(client.what_if(plan.instance_id, {"forbid_sites": ["new"]}, risk_weight=0))
    second = ended(client.what_if(first.instance_id, {"scale_demand": [{"factor": 2}]}, risk_weight=0))
    comparison = ended(client.compare(plan.id, second.id))
    text = report(client, comparison).text
    assert (
        "The expected cost is 210 EUR, which is 145 EUR (223.1%) more than for the baseline “First”." in text
    )
    assert "Closed: new." in text
    assert "The demand of commodity order is multiplied by 2." in text
    assert "before the change" not in text.lower()
    assert len(client.result(comparison.id)["changes"]) == 2
    client.call("DELETE", f"/v1/runs/{plan.id}")
    with pytest.raises(ApiError, match="409: A report needs both"):
        report(client, comparison)


def test_a_sweep_is_handed_todays_network(shared_service, client, ended):
    instance = client.add_instance(depots() | {"name": "swept"}).id
    ended(client.evaluate(instance, NEW, tags=["today"]))
    run = ended(client.sweep(instance, "sites", [1]))
    database = Database(Settings(database_url=shared_service.settings["database_url"]))
    with database.read() as session:
        assert [each["sites"] for each in session.get_one(RunOutput, run.id).inputs["elite"]] == [["new"]]
    database.close()
