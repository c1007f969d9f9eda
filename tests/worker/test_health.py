"""A worker beside a database that falls silent, and what `hedgenet worker --check` notices."""

import os

from service.api.app import create_app
from service.settings import Settings
from tests.relay import Relay
from tests.servers import wait_for
from tests.service.api.conftest import runs_path
from worker.trial import solving_fault


def test_a_worker_outlasts_a_silent_database_and_its_check_reports_it(on_servers, postgres, deploy):
    service = deploy(**on_servers)
    api = create_app(Settings(**service.settings)).test_client()
    with Relay(postgres.port) as relay:
        url = on_servers["database_url"].replace(str(postgres.port), str(relay.port), 1)
        through = {"database_url": url, "database_timeout_seconds": 2}
        worker = service.start_worker(**through).wait_for_log("worker started")
        relay.fall_silent()
        run = api.post(runs_path(api)).location
        check = service.run("worker", "--check", **through)
        assert (check.returncode, "database error" in check.stderr) == (1, True)
        worker.wait_for_log("database unavailable")
        relay.recover()
        wait_for(lambda: api.get(run).json["status"] == "succeeded", "the run", pause=0.2)
    api.application.extensions["hedgenet"].database.close()


def test_the_trial_solve_fails_where_the_solver_cannot_load(tmp_path, monkeypatch):
    (tmp_path / "numba.py").write_text("raise OSError('a library is missing')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    assert solving_fault(90) == "a trial solve failed: OSError: a library is missing"
    assert "did not end within" in solving_fault(0.001)
