import signal

from tests.samples import hard, tiny
from tests.servers import wait_for
from tests.worker.conftest import FOREVER


def test_runs_outlast_a_broker_that_is_down_silent_or_restarted_empty(service, redis):
    lost_message = service.client.submit(tiny(), seed=1)
    redis.process.send_signal(signal.SIGSTOP)
    while_silent = service.client.submit(tiny(), seed=2)
    redis.stop()
    while_down = service.client.submit(tiny(), seed=3)
    worker = service.start_worker(lease_seconds=FOREVER).wait_for_log("broker unreachable")
    redis.start()
    for run in (lost_message, while_silent, while_down):
        assert service.wait_for_end(run.id).attempts == 1

    busy = service.client.submit(hard(), time_limit=FOREVER)
    service.wait_for_design(busy.id)
    redis.stop()  # this time under a worker that holds a message
    after_it = service.client.submit(tiny(), seed=4)
    service.client.cancel(busy.id)
    assert service.wait_for_end(busy.id).status == "cancelled"
    redis.start()
    assert service.wait_for_end(after_it.id).status == "succeeded"

    redis.stop()
    assert worker.stop() == 0


def test_runs_do_not_wait_for_ever_for_a_broker_that_stays_down(service, redis):
    redis.stop()
    run = service.client.submit(tiny())
    service.start_worker(lease_seconds=1.5)
    assert service.wait_for_end(run.id).status == "succeeded"


def test_a_run_finishes_across_a_database_restart_that_outlasts_its_lease(service, postgres):
    worker = service.start_worker()
    run = service.client.submit(hard(), time_limit=4)
    service.wait_for_design(run.id)
    postgres.stop()
    for path in (f"/v1/runs/{run.id}", "/readyz"):
        answer = service.http.get(path)
        assert (answer.status_code, answer.headers["Retry-After"]) == (503, "2")
    assert service.http.post("/v1/instances", json=tiny()).status_code == 503
    assert service.http.get("/healthz").status_code == 200
    assert "hedgenet_database_up 0.0" in service.http.get("/metrics").text
    worker.wait_for_log("holding the result")
    postgres.start()

    wait_for(lambda: service.http.get("/readyz").is_success, "readiness")
    assert service.wait_for_end(run.id).seconds >= 3.5
    assert service.statuses(run.id)[-1] == "succeeded"
