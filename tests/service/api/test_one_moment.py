"""All the reads of a request see one moment, whatever is deleted between them."""

import io
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import count

import pytest
from sqlalchemy import Engine, event, func, select

from service.store import attempts, instances, runs
from service.store.database import MOST_MOMENTS, UNAVAILABLE
from service.store.models import Base, Run
from solver.formats.document import load_document
from solver.model.options import Options
from solver.solve import solve
from tests.conftest import migrated, require
from tests.samples import tiny
from tests.servers import PgBouncer, daemon_program
from tests.service.api.conftest import runs_path
from tests.service.api.test_teams import database_of

READS = (
    "/v1/runs/{run}/export?format=zip",
    "/v1/runs/{run}/export?format=html&baseline_run_id={baseline}",
    "/v1/runs/{run}/flows",
    "/v1/runs/{run}/solution",
    "/v1/runs/{run}/events",
    "/v1/instances/{instance}/layout?run_id={run}",
    "/v1/runs",
)


@pytest.fixture(scope="module")
def checkpoint():
    solution = solve(load_document(tiny()).instance, Options())
    return attempts.Checkpoint(solution=solution.to_document(), flows=solution.flows)


@pytest.fixture
def ids(api, checkpoint):
    """Of two solved runs and their instance, beside a run that waits."""
    found = {}
    for name in ("baseline", "run"):
        run = api.post(runs_path(api), json={"memory": "off"}).json
        with database_of(api).write() as session:
            held = attempts.held_run(session, attempts.claim_next(session, 60).attempt)
            attempts.save(session, held, checkpoint)
            attempts.succeed(session, held)
        found |= {name: run["id"], "instance": run["instance_id"]}
    api.post(runs_path(api, tiny(77)))
    return found


def elsewhere(work, *arguments):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work, *arguments).result()


@contextmanager
def emptied_before_query(database, number):
    """All rows are deleted just before this thread's query of that number, if any, and put back after."""
    tables, thread, queries, removed = Base.metadata.sorted_tables, threading.get_ident(), count(), {}

    def empty():
        with database.write() as session:
            removed.update({table: session.execute(select(table)).mappings().all() for table in tables})
            for table in reversed(tables):
                session.execute(table.delete())

    def before(_, __, statement, *___):
        if threading.get_ident() == thread and statement.startswith("SELECT") and next(queries) == number:
            elsewhere(empty)

    event.listen(Engine, "before_cursor_execute", before)
    try:
        yield removed
    finally:
        event.remove(Engine, "before_cursor_execute", before)
    with database.write() as session:
        for table, rows in removed.items():
            if rows:
                session.execute(table.insert(), rows)


def content(answer):
    if answer.mimetype != "application/zip":
        return answer.data
    with zipfile.ZipFile(io.BytesIO(answer.data)) as archive:  # its members are dated
        return {name: archive.read(name) for name in archive.namelist()}


def test_a_delete_between_any_two_queries_leaves_an_answer_whole_or_gone(api, ids):
    for path in (each.format(**ids) for each in READS):
        whole = api.get(path)
        assert whole.status_code == 200
        for number in count():
            with emptied_before_query(database_of(api), number) as removed:
                answer = api.get(path)
            if not removed:
                break
            is_gone = answer.status_code == 404 or answer.get_json(silent=True) == {"items": [], "next": None}
            assert is_gone or content(answer) == content(whole), (path, number, answer.status_code)
        assert number > 1, path


def test_a_comparison_copies_both_solutions_from_one_moment(api, ids, monkeypatch):
    get = runs.get

    def get_and_delete(session, run_id, lock=False):
        run = get(session, run_id, lock)
        if run_id == ids["baseline"] and not lock:
            elsewhere(api.application.test_client().delete, f"/v1/runs/{run_id}")
        return run

    monkeypatch.setattr(runs, "get", get_and_delete)
    answer = api.post(f"/v1/runs/{ids['run']}/compare", json={"baseline_run_id": ids["baseline"]})
    assert (answer.status_code, api.get(f"/v1/runs/{ids['baseline']}").status_code) == (202, 404)


def test_sessions_and_stored_instances_share_the_moment_until_it_ends(api, ids):
    shared, counted = api.application.extensions["hedgenet"], select(func.count(Run.id))
    with shared.database.one_moment():
        with shared.database.read() as session:
            assert session.scalar(counted) == 3
        assert elsewhere(api.delete, f"/v1/instances/{ids['instance']}").status_code == 204
        assert shared.instance(ids["instance"]).num_edges > 0
        with shared.database.read() as session:
            assert session.scalar(counted) == 3
        shared.database.end_moment()
        with shared.database.read() as session:
            assert session.scalar(counted) == 1


def test_slow_readers_leave_connections_for_polls_probes_and_writes(make_api, database_url):
    api = make_api(database_url=database_url, database_timeout_seconds=1)
    database, path = database_of(api), api.post(runs_path(api)).location
    with ExitStack() as slow:
        for _ in range(MOST_MOMENTS):
            slow.enter_context(database.one_moment())
            database.read().execute(select(Run.id))
        others = ((api.get, path), (api.get, "/readyz"), (api.post, f"{path}/cancel"), (api.get, "/v1/runs"))
        assert [elsewhere(*call).status_code for call in others] == [200, 200, 200, 503]
    assert api.get("/v1/runs").status_code == 200


def test_no_connection_is_held_while_an_instance_is_unpacked_or_after_a_refusal(api, ids, monkeypatch):
    pool, unpack, held = database_of(api)._reader.pool, instances.unpack, []
    monkeypatch.setattr(instances, "unpack", lambda packed: held.append(pool.checkedout()) or unpack(packed))
    refused = api.post(f"/v1/instances/{ids['instance']}/evaluate", json={"design": ["no such edge"]})
    assert (refused.status_code, api.get("/v1/runs/none/solution").status_code) == (422, 404)
    assert (held, pool.checkedout()) == ([0], 0)


def test_a_moment_whose_connection_is_lost_is_an_outage_and_frees_its_place(make_api, postgres):
    api = make_api(database_url=migrated(postgres.new_database()))
    for _ in range(MOST_MOMENTS):
        with database_of(api).one_moment(), pytest.raises(UNAVAILABLE):
            database_of(api).read().execute(select(func.pg_terminate_backend(func.pg_backend_pid())))
    assert api.get("/v1/runs").status_code == 200


def test_requests_that_read_and_then_write_share_the_few_connections_of_a_pooler(make_api, postgres):
    require(daemon_program("pgbouncer"), "PgBouncer")
    with PgBouncer(postgres) as pooler, ThreadPoolExecutor(8) as pool:
        api = make_api(database_url=migrated(pooler.url_for(postgres.new_database())))
        path = runs_path(api).replace("/runs", "/frontier")
        answers = pool.map(lambda _: api.application.test_client().post(path).status_code, range(24))
        assert list(answers) == [202] * 24
