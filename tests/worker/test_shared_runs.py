import signal

from tests.samples import hard, tiny
from tests.worker.conftest import FOREVER


def test_idle_workers_join_a_run_leave_for_other_work_and_outlast_its_holder(service):
    first = service.start_worker()
    run = service.client.submit(hard(), time_limit=FOREVER, workers=3, memory="off")
    service.wait_for_design(run.id)
    second = service.start_worker().wait_for_log("solver ready")
    service.wait_until(run.id, lambda run: run.workers == 2, "a helper")

    assert service.wait_for_end(service.client.submit(tiny()).id).status == "succeeded"
    before = service.wait_until(run.id, lambda run: run.workers == 2, "the helper's return")
    assert before.attempts == 1

    first.stop(signal.SIGKILL)
    iterations = service.client.solution(run.id)["iterations"]
    service.wait_until(run.id, lambda run: run.attempts == 2, "the helper to take over")
    service.wait_until(run.id, lambda run: service.client.solution(run.id)["iterations"] > iterations)
    service.client.cancel(run.id)
    after = service.wait_for_end(run.id)

    assert after.objective <= before.objective
    assert service.statuses(run.id) == ["queued", "running", "queued", "running", "cancelled"]
    assert sum(record["message"] == "joined a run" for record in second.records()) >= 2


def test_a_busy_worker_answers_questions_beside_its_run(service):
    service.start_worker(quick_lane=True)
    long_run = service.client.submit(hard(), time_limit=FOREVER, method="grasp")
    service.wait_until(long_run.id, lambda run: run.status == "running")
    behind = service.client.submit(tiny())
    slow = service.client.frontier(long_run.instance_id, time_limit=600)
    service.wait_until(slow.id, lambda run: run.status == "running")

    quick = service.client.evaluate(behind.instance_id, ["road"])

    assert service.wait_for_end(quick.id).status == "succeeded"
    service.wait_until(slow.id, lambda run: run.attempts == 2, "the slow question to carry on")
    assert (service.client.run(long_run.id).attempts, service.client.run(behind.id).queue_position) == (1, 1)
