import signal

import pytest

from tests.samples import hard, tiny
from tests.worker.conftest import FOREVER


@pytest.mark.parametrize(
    ("blow", "settings", "code", "reason"),
    [
        (signal.SIGSEGV, {"max_attempts": 2}, "crashed", "Segmentation fault"),
        (signal.SIGSTOP, {"max_attempts": 1, "hang_seconds": 3}, "hung", "HEDGENET_HANG_SECONDS"),
    ],
    ids=["crash", "hang"],
)
def test_a_solve_fails_alone_and_keeps_its_best_design(service, blow, settings, code, reason):
    worker = service.start_worker(**settings)
    doomed = service.client.submit(hard(), time_limit=FOREVER, memory="off")
    bystander = service.client.submit(tiny())
    service.wait_for_design(doomed.id)
    worker.solve_process().send_signal(blow)
    if settings["max_attempts"] == 2:
        service.wait_until(doomed.id, lambda run: run.resumed, "the second attempt")
        worker.solve_process().send_signal(blow)

    failed = service.wait_for_end(doomed.id)

    assert (failed.status, failed.error["code"], failed.attempts) == (
        "failed",
        code,
        settings["max_attempts"],
    )
    assert reason in failed.error["detail"]
    assert service.client.solution(doomed.id)["objective"] == failed.objective
    assert service.wait_for_end(bystander.id).status == "succeeded"


@pytest.mark.parametrize(
    ("settings", "code"), [({"max_memory_mb": 20}, "out_of_memory"), ({"startup_seconds": 0.001}, "hung")]
)
def test_a_solve_past_a_cap_names_the_setting(service, settings, code):
    run = service.client.submit(hard(), time_limit=FOREVER)
    worker = service.start_worker(**settings)
    failed = service.wait_for_end(run.id)
    assert (failed.error["code"], failed.attempts) == (code, 3)
    assert f"HEDGENET_{next(iter(settings)).upper()}" in failed.error["detail"]
    assert worker.process.poll() is None


def test_cancel_keeps_the_best_design_in_a_search_a_mip_and_a_frozen_solve(service):
    worker = service.start_worker()
    for method, frozen in (("hybrid", False), ("exact", False), ("hybrid", True)):
        run = service.client.submit(hard(), time_limit=FOREVER, method=method)
        before = service.wait_until(run.id, lambda run: run.objective and run.seconds >= 1)
        if frozen:
            worker.solve_process().send_signal(signal.SIGSTOP)
        service.client.cancel(run.id)

        assert service.wait_for_end(run.id).status == "cancelled"
        solution = service.client.solution(run.id)
        assert solution["stop_reason"] == "cancelled"
        assert solution["objective"] <= before.objective * (1 + 1e-9)
        assert [edge["id"] for edge in service.client.flows(run.id)["edges"]] == solution["design"]
