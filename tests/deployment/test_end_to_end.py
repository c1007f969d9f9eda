"""A planner's whole session, through real processes and a restart of them all."""

import json
import signal
import socket
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from prometheus_client.parser import text_string_to_metric_families
from standardwebhooks import Webhook

from solver.formats.document import load_document
from tests.processes import is_running
from tests.receiver import WEBHOOK_SECRET, Receiver
from tests.samples import hard, tiny
from tests.servers import wait_for

KEY = "a-key-that-no-log-may-show"


def solve_and_check(service, **options):
    run = service.wait_for_end(service.client.submit(hard(), **options).id)
    solution = service.client.solution(run.id)
    assert (run.status, solution["objective"]) == ("succeeded", run.objective)
    instance = load_document(hard()).instance
    for number, scenario in enumerate(solution["scenarios"]):
        cost = 0.0
        for path in service.client.flows(run.id, scenario["id"])["paths"]:
            commodity = instance.commodity_ids.index(path["commodity"])
            for edge_id, tail in zip(path["edges"], path["nodes"], strict=False):
                edge = instance.edge_index[edge_id]
                way = int(instance.node_ids[instance.source[edge]] != tail)
                cost += path["amount"] * instance.unit_cost[number, edge, way, commodity]
        assert cost == pytest.approx(scenario["routing_cost"])
    improvements = [
        each["objective"] for each in service.client.events(run.id) if each["type"] == "improvement"
    ]
    assert improvements == sorted(improvements, reverse=True)
    assert improvements[-1] == pytest.approx(run.objective)
    return run


def check_resumes(service, first):
    second = solve_and_check(service, time_limit=0, seed=5)
    assert (first.resumed, second.resumed > 0) == (0, True)
    assert second.objective <= first.objective * (1 + 1e-9)


def metric(service, name, **labels):
    families = text_string_to_metric_families(service.http.get("/metrics").text)
    samples = [
        sample for family in families for sample in family.samples if sample.name == f"hedgenet_{name}"
    ]
    return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())


def test_on_postgresql_and_redis(deploy, on_servers):
    with Receiver(204) as receiver:
        hooks = {"webhook_hosts": receiver.host, "webhook_secret": WEBHOOK_SECRET}
        service = deploy(**on_servers, **hooks, api_keys=KEY, api_processes=2)
        worker, api = service.start_worker(), service.start_api()
        first = solve_and_check(service, time_limit=1.5, webhook_url=receiver.url)
        (hook,) = wait_for(lambda: receiver.requests, "the webhook")
    assert Webhook(WEBHOOK_SECRET).verify(hook.body, hook.headers)["type"] == "run.succeeded"
    traced = service.http.get(f"/v1/runs/{first.id}?key={KEY}", headers={"X-Request-Id": "trace-1"})
    assert traced.headers["X-Request-Id"] == "trace-1"
    service.http.get("/v1/runs", headers={"Authorization": f"Basic {KEY}"})
    assert metric(service, "live_workers") == 1
    assert [worker.stop(), api.stop()] == [0, 0]

    for part in (api, worker):
        assert KEY not in part.log()
        assert len(part.records()) == len(part.log().splitlines())
        assert first.id in {record.get("run_id") for record in part.records()}
    assert [each["run_id"] for each in api.records() if each.get("request_id") == "trace-1"] == [first.id]

    service.start_api()
    waiting = service.client.submit(tiny())
    for _ in range(20):  # on new connections, which the two API processes share between them
        service.http.get("/v1/instances", headers={"Connection": "close"})
    assert metric(service, "http_request_duration_seconds_count", method="GET", route="/v1/instances") == 20
    assert [metric(service, "queue_depth"), metric(service, "live_workers")] == [1, 0]
    assert metric(service, "oldest_queued_run_age_seconds") > 0
    assert metric(service, "runs", status="succeeded") == 1
    assert service.run("prune", "--days=0").stdout == "Deleted 1 run.\n"
    service.start_worker()
    assert service.wait_for_end(waiting.id).status == "succeeded"
    check_resumes(service, first)


def test_on_the_embedded_defaults(deploy, tmp_path):
    service = deploy()
    data_dir = f"--data-dir={tmp_path / 'odd name 100%?'}"
    serve = service.start_api("serve", data_dir)
    first = solve_and_check(service, time_limit=1.5)
    interrupted = service.client.submit(hard(), time_limit=3600, memory="off")
    service.wait_for_design(interrupted.id)
    family = serve.descendants()
    assert serve.stop(signal.SIGINT) == 0
    wait_for(lambda: not any(map(is_running, family)), "every process to end", timeout=10)
    alone = f"{(tmp_path / 'odd name 100%?' / 'hedgenet.db').as_uri()}?immutable=1"  # without its log
    with closing(sqlite3.connect(alone, uri=True)) as copy:
        assert copy.execute("SELECT status FROM runs WHERE id = ?", [interrupted.id]).fetchall() == [
            ("queued",)
        ]

    serve = service.start_api("serve", data_dir)
    service.wait_until(interrupted.id, lambda run: run.resumed, "the interrupted run to carry on")
    service.client.cancel(interrupted.id)
    check_resumes(service, first)

    blocked = tiny()
    del blocked["commodities"][0]["unmet_penalty"]
    blocked["edges"][2]["status"] = "forbidden"
    (tmp_path / "blocked.json").write_text(json.dumps(blocked))
    submitted = service.run("submit", "blocked.json", "--url", service.url, "--json")
    solution = json.loads(submitted.stdout)
    assert (solution["status"], solution["diagnosis"]["scenarios"][0]["id"]) == ("infeasible", "storm")

    family = serve.descendants()
    serve.stop(signal.SIGKILL)
    wait_for(lambda: not any(map(is_running, family)), "every process to end", timeout=30)


def test_commands_explain_a_wrong_set_up(deploy, tmp_path):
    service = deploy()
    (tmp_path / "tiny.json").write_text(json.dumps(tiny()))
    with socket.socket() as taken:
        taken.bind(("127.0.0.1", 0))  # ours, and refusing all connections
        port = taken.getsockname()[1]
        cases = [
            (["api", "--host=0.0.0.0"], {}, "HEDGENET_API_KEYS"),
            (["serve", f"--port={port}"], {}, "Choose another"),
            (["worker"], {"broker_url": "nonsense"}, "HEDGENET_BROKER_URL"),
            (["migrate"], {"database_url": f"postgresql://me:hush@127.0.0.1:{port}/x"}, "cannot migrate"),
            (["submit", "tiny.json", f"--url=http://127.0.0.1:{port}"], {}, "no answer from"),
        ]
        with ThreadPoolExecutor() as pool:
            results = list(pool.map(lambda case: service.run(*case[0], **case[1]), cases))
    for result, (_, _, expected) in zip(results, cases, strict=True):
        assert (result.returncode, len(result.stderr.splitlines())) == (1, 1), result.stderr
        assert expected in result.stderr
        assert "hush" not in result.stderr
