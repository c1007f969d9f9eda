from concurrent.futures import ThreadPoolExecutor

from tests.samples import hard, tiny
from tests.worker.conftest import FOREVER

AT_ONCE = 12


def at_once(call):
    with ThreadPoolExecutor(AT_ONCE) as pool:
        return list(pool.map(lambda _: call(), range(AT_ONCE)))


def test_concurrent_posts_give_one_instance_and_one_run(service):
    stored = at_once(lambda: service.http.post("/v1/instances", json=tiny()))
    assert sorted(answer.status_code for answer in stored) == [200] * (AT_ONCE - 1) + [201]
    (location,) = {answer.headers["Location"] for answer in stored}

    key = {"Idempotency-Key": "once"}
    started = at_once(lambda: service.http.post(f"{location}/runs", json={"tags": ["once"]}, headers=key))
    (run,) = service.http.get("/v1/runs?tag=once").json()["items"]
    assert {(answer.status_code, answer.json()["id"]) for answer in started} == {(202, run["id"])}
    assert service.http.post(f"{location}/runs", json={"seed": 1}, headers=key).status_code == 422


def test_two_runs_on_one_network_both_contribute_to_its_memory(service):
    options = {"time_limit": FOREVER, "method": "grasp", "elite_size": 100}
    runs = [service.client.submit(hard(), seed=seed, **options) for seed in (1, 2)]
    for _ in runs:
        service.start_worker()
    for run in runs:
        service.wait_until(run.id, lambda run: run.objective and run.seconds >= 2)
    for run in runs:
        assert service.client.cancel(run.id).status == "running"
    ended = [service.wait_for_end(run.id) for run in runs]

    elite = service.client.call("GET", f"/v1/networks/{runs[0].network_id}/memory")["elite"]

    assert {member["run_id"] for member in elite} == {run.id for run in runs}
    assert elite[0]["objective"] == min(run.objective for run in ended)
