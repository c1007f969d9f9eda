import signal

from service.broker import TASK_NAME, create_celery
from service.settings import Settings
from tests.processes import is_running
from tests.samples import hard, tiny
from tests.servers import wait_for
from tests.worker.conftest import FOREVER

TAKEN_OVER = ["queued", "running", "queued", "running"]


def test_a_killed_worker_is_replaced_from_the_saved_elites_with_the_remaining_time(service):
    worker = service.start_worker()
    run = service.client.submit(hard(), time_limit=5, memory="off")
    before = service.wait_until(run.id, lambda run: run.objective and run.seconds >= 2)
    solve = worker.solve_process()
    worker.stop(signal.SIGKILL)
    wait_for(lambda: not is_running(solve), "the solve to die with its worker")
    assert service.client.solution(run.id)["objective"] <= before.objective
    service.start_worker()

    after = service.wait_for_end(run.id)

    assert service.statuses(run.id) == [*TAKEN_OVER, "succeeded"]
    assert after.resumed >= 1
    assert after.objective <= before.objective * (1 + 1e-9)
    assert 4.5 <= after.seconds < 5 + before.seconds
    seconds = [event["seconds"] for event in service.client.events(run.id)]
    assert seconds == sorted(seconds)


def test_sigterm_saves_and_hands_back_without_using_up_an_attempt(service):
    worker = service.start_worker(max_attempts=1, lease_seconds=FOREVER)
    run = service.client.submit(hard(), time_limit=FOREVER, memory="off")
    before, family = service.wait_for_design(run.id), worker.descendants()

    assert worker.stop() == 0

    wait_for(lambda: not any(map(is_running, family)), "its processes to end")
    handed_back = service.client.run(run.id)
    assert handed_back.status == "queued"
    assert handed_back.objective <= before.objective
    service.start_worker()
    assert service.wait_until(run.id, lambda run: run.resumed).attempts == 2


def test_a_worker_that_wakes_without_its_lease_and_a_duplicate_message_change_nothing(service):
    sleeper = service.start_worker()
    run = service.client.submit(hard(), time_limit=3)
    service.wait_for_design(run.id)
    sleeper.process.send_signal(signal.SIGSTOP)
    successor = service.start_worker()
    network = service.wait_for_end(run.id).network_id
    successor.stop()

    def everything():
        paths = [f"/v1/runs/{run.id}{part}" for part in ("", "/solution", "/flows", "/events")]
        return [service.client.call("GET", path) for path in (*paths, f"/v1/networks/{network}/memory")]

    before = everything()
    sleeper.process.send_signal(signal.SIGCONT)
    sleeper.wait_for_log("lease lost")
    broker = Settings(broker_url=service.settings["broker_url"], queue=service.settings["queue"])
    with create_celery(broker) as celery:
        celery.send_task(TASK_NAME, args=[run.id])
    behind_the_duplicate = service.client.submit(tiny())

    assert service.wait_for_end(behind_the_duplicate.id).status == "succeeded"
    assert everything() == before
    assert service.statuses(run.id) == [*TAKEN_OVER, "succeeded"]
