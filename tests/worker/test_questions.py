"""The planner's questions through a real service, with one worker for all but the takeover."""

import io
import json
import signal
import zipfile
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from service.client import ApiError
from solver.formats.examples import example_document
from solver.formats.writing import write_instance
from tests.guide import guide_code
from tests.samples import hard, tiny
from tests.solver.analysis.cases import checked
from tests.solver.analysis.planner import forecast_document
from tests.worker.conftest import FOREVER

FORMULA = "=SUM(A1)"


@pytest.fixture(scope="module")
def client(shared_service):
    shared_service.start_worker()
    return shared_service.client


def answered(service, run):
    ended = service.wait_for_end(run.id)
    assert ended.status == "succeeded", service.logs()
    result = checked(service.client.result(run.id))
    assert (result["complete"], result["steps"], result["seconds"]) == (True, ended.steps, ended.seconds)
    return result


def test_the_guides_program(shared_service, client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(example_document(), Path("freight.xlsx"))
    names = {}
    exec(guide_code("python").replace("http://127.0.0.1:8000", shared_service.url), names)
    main_tables = {path.stem: CalamineWorkbook.from_path(path).sheet_names[0] for path in tmp_path.iterdir()}
    assert main_tables.items() >= {("explain", "explanation"), ("compare", "scenario_changes")}
    assert main_tables.keys() == {"freight", "evaluate", "explain", "regret", "frontier", "compare"}
    for run in (names["plan"], names["growth"]):
        features = json.loads(client.export(run.id, "geojson"))["features"]
        edges = [each["properties"] for each in features if each["properties"]["kind"] == "edge"]
        assert [edge["id"] for edge in edges] == client.solution(run.id)["design"]
        assert max(edge["peak_load"] for edge in edges) > 0


def test_evaluating_keeps_flows_exports_text_as_text_and_leaves_the_memory_alone(shared_service, client):
    document = tiny()
    document["commodities"][0].update(id=FORMULA, unmet_penalty=None)
    document["scenarios"][1]["demand"] = [40]
    instance = client.add_instance(document)
    run = client.evaluate(instance.id, ["ferry"])

    assert answered(shared_service, run)["failing_scenarios"] == ["storm"]
    assert [row["routing_cost"] for row in client.solution(run.id)["scenarios"]] == [60, 120, None]
    assert client.flows(run.id, "festival")["paths"][0]["amount"] == 40
    assert client.flows(run.id, "storm")["unmet"] == [{"commodity": FORMULA, "amount": 20}]
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(client.export(run.id)))
    assert workbook.get_sheet_by_name("shortfalls").to_python()[1] == ["storm", FORMULA, 20, 20]
    table = client.export(run.id, "csv", "shortfalls")
    assert f"storm,'{FORMULA},".encode() in table
    assert zipfile.ZipFile(io.BytesIO(client.export(run.id, "zip"))).read("shortfalls.csv") == table
    for arguments, cause in ((["csv", "nothing"], "must be one of"), (["geojson"], "coordinates")):
        with pytest.raises(ApiError, match=f"422.*{cause}"):
            client.export(run.id, *arguments)
    answered(shared_service, client.explain(instance.id, ["bridge"]))
    assert client.call("GET", f"/v1/networks/{instance.network_id}/memory")["elite"] == []


def test_every_question_takes_sites_and_modules(shared_service, client):
    instance, modules = client.add_instance(forecast_document()), {"edges": {}, "nodes": {"W": {"L": 1}}}
    plan, cvar = {"design": ["Pa"], "sites": ["E", "W"], "modules": modules}, {"risk_measure": "cvar"}
    runs = [
        client.evaluate(instance.id, ["Pa"], sites=["E", "W"], modules=modules, **cvar),
        client.explain(instance.id, plan, **cvar),
        client.regret(instance.id, plan, **cvar),
        client.stress(instance.id, plan, samples=10, **cvar),
        client.what_if(instance.id, {"set_rules": [{"id": "budget", "max": 300}]}, plan, **cvar),
    ]
    results = [answered(shared_service, run) for run in runs]
    for result in results:
        assert result.get("before", result["solution"]).items() >= (plan | cvar).items()
    assert results[3]["samples"] == 10
    assert [node["id"] for node in client.flows(runs[0].id)["nodes"]] == ["E", "W"]
    assert b"W,True" in client.export(runs[3].id, "csv", "sites")
    swept = answered(shared_service, client.sweep(instance.id, "budget", [300], risk_weight=1, **cvar))
    assert swept["limits"][0]["objective"] == pytest.approx(results[4]["solution"]["objective"], rel=1e-4)
    compared = answered(shared_service, client.compare(runs[0].id, runs[4].id))["comparison"]
    assert compared["module_changes"] == results[4]["effect"]["module_changes"]


def test_a_frontier_feeds_the_memory_at_each_weight(shared_service, client):
    instance = client.add_instance(tiny(21))
    run = client.frontier(instance.id, [0, 3])
    points = answered(shared_service, run)["points"]
    assert [point["design"] for point in points] == [["road", "ferry"], ["road", "bridge"]]
    elite = client.call("GET", f"/v1/networks/{instance.network_id}/memory")["elite"]
    assert {each["risk_weight"] for each in elite if each["instance_id"] == instance.id} == {0, 3}
    with pytest.raises(ApiError, match=r"409.*no single design"):
        client.export(run.id, "geojson")


def test_a_frontier_is_no_worse_than_a_design_stored_at_any_weight(shared_service, client):
    instance = client.add_instance(hard())
    stored = shared_service.wait_for_end(
        client.start(instance.id, risk_weight=3, iterations=1, memory="off").id
    )
    run = client.frontier(instance.id, [0, 3], method="grasp", iterations=0)
    assert answered(shared_service, run)["weights"][-1]["objective"] <= stored.objective * (1 + 1e-9)


def test_a_run_without_a_design_says_whether_there_is_none(shared_service, client):
    impossible = tiny(1000)
    impossible["commodities"][0]["unmet_penalty"] = None
    runs = [
        client.submit(impossible),
        client.submit(hard(), time_limit=0, memory="off"),
        client.submit(tiny()),
    ]
    ended = [client.call("GET", f"/v1/runs/{shared_service.wait_for_end(run.id).id}") for run in runs]
    assert [run["outcome"] for run in ended] == ["infeasible", "no_design", None]


def test_what_if_and_compare_on_another_network_outlive_the_parent(shared_service, client):
    parent = shared_service.wait_for_end(client.submit(tiny(22), memory="off").id)
    canal = {"id": "canal", "source": "mill", "target": "bakery", "fixed_cost": 5}
    child = client.what_if(parent.instance_id, {"add_edges": [canal]})
    result = answered(shared_service, child)
    assert client.call("GET", f"/v1/instances/{child.instance_id}")["parent_id"] == parent.instance_id
    assert child.network_id != parent.network_id
    assert client.run(child.id).resumed >= 1
    assert result["before"]["objective"] == result["baseline"]["objective"] == pytest.approx(parent.objective)
    assert result["solution"]["objective"] == client.solution(child.id)["objective"] == 5

    blocker = client.submit(hard(), time_limit=FOREVER, memory="off")
    run = client.compare(parent.id, child.id)
    client.call("DELETE", f"/v1/instances/{parent.instance_id}")
    client.cancel(blocker.id)

    found = answered(shared_service, run)["comparison"]
    assert (found["edges_added"], found["edges_dropped"]) == (["canal"], ["bridge"])
    assert found["objective"]["change"] == pytest.approx(5 - parent.objective)


def test_a_question_keeps_its_answer_through_a_takeover_and_a_cancel(shared_service, client):
    service, weights = shared_service, [0, 1, 2]
    run = client.frontier(client.add_instance(hard()).id, weights, time_limit=FOREVER, memory="off")
    service.wait_until(run.id, lambda run: run.steps and client.result(run.id)["points"], "a first point")
    service.parts[-1].stop(signal.SIGKILL)
    before = client.result(run.id)
    service.start_worker()
    service.wait_until(
        run.id, lambda run: run.attempts == 2 and client.result(run.id) != before, "a takeover"
    )
    assert client.result(run.id)["points"][0]["expected_cost"] <= before["points"][0]["expected_cost"]

    client.cancel(run.id)

    assert service.wait_for_end(run.id).status == "cancelled"
    after = checked(client.result(run.id))
    assert not after["complete"]
    assert after["seconds"] > before["seconds"]
    assert [row["risk_weight"] for row in after["weights"]] == weights
    assert after["weights"][-1]["status"] == "unknown"
