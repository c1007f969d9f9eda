"""Lists and polls with many stored runs, against the same with few.

The app is called in this process, so that no time on the wire hides a difference. The runs are copies of a
submitted one's row.
"""

import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from flask.testing import FlaskClient
from sqlalchemy import insert, select, text

from benchmarks.operations.rows import Row, timed
from service.api.app import create_app
from service.settings import Settings
from service.store.database import Database
from service.store.models import Run, RunTag
from tests.conftest import migrated
from tests.samples import tiny
from tests.servers import Postgres

FEW, MANY, PAGE, REPEATS = 100, 100_000, 10, 40


def measure(directory: Path, scale: float) -> Iterator[Row]:
    many = round(MANY * scale)
    with Postgres(durable=True) as postgres:
        for kind, new_url in (
            ("SQLite", lambda count: f"sqlite:///{directory}/{count}.db"),
            ("PostgreSQL", lambda _: postgres.new_database()),
        ):
            few_calls, many_calls = (
                calls_with(directory, migrated(new_url(count)), count) for count in (FEW, many)
            )
            ratios = {}
            for what, calls in ((what, (few_calls[what], many_calls[what])) for what in few_calls):
                times = zip(*([timed(call) for call in calls] for _ in range(REPEATS)), strict=True)
                with_few, with_many = map(statistics.median, times)
                ratios[what] = with_many / with_few
            worst = max(ratios, key=ratios.get)
            yield Row(
                f"{len(ratios)} kinds of list and poll with {many:,} stored runs against {FEW}, on {kind}",
                "2 × the time",
                f"{statistics.median(ratios.values()):.2f} × in the median, "
                f"{ratios[worst]:.2f} × at worst ({worst})",
                ratios[worst] <= 2,
            )


def calls_with(directory: Path, url: str, count: int) -> dict[str, partial]:
    """Each call finds as many runs at either size. What is rare is also oldest: the worst for a scan."""
    api = create_app(Settings(data_dir=directory, database_url=url)).test_client()
    rare, common = (
        api.post(f"{api.post('/v1/instances', json=document).location}/runs").json
        for document in (tiny(), tiny() | {"directed": True})
    )
    _fill(api.application.extensions["hedgenet"].database, rare["id"], common["id"], count)
    filters = {
        "all": "",
        "the oldest": f"cursor={PAGE + 1}",
        "queued": "status=queued",
        "a rare status": "status=failed",
        "a common status": "status=succeeded",
        "a rare kind": "kind=regret",
        "a common kind": "kind=solve",
        "a rare tag": "tag=rare",
        "a common tag": "tag=common",
        **{f"a rare {name}": f"{name}_id={rare[f'{name}_id']}" for name in ("instance", "network")},
        **{f"a common {name}": f"{name}_id={common[f'{name}_id']}" for name in ("instance", "network")},
        "queued, on a common network": f"status=queued&network_id={common['network_id']}",
        "queued, with a common tag": "status=queued&tag=common",
        "a common kind, on a rare instance": f"kind=solve&instance_id={rare['instance_id']}",
    }
    paths = {f"list of {what}": f"/v1/runs?limit={PAGE}&{query}" for what, query in filters.items()}
    paths |= {"poll of a queued run": f"/v1/runs/{common['id']}", "poll of an ended run": "/v1/runs/run_50"}
    return {what: partial(_get, api, path) for what, path in paths.items()}


def _fill(database: Database, rare_id: str, common_id: str, count: int) -> None:
    with database.write() as session:
        rare, common = (
            dict(session.execute(select(Run.__table__).filter_by(id=run_id)).one()._mapping)
            for run_id in (rare_id, common_id)
        )
    rare |= {"status": "failed", "kind": "regret", "tags": ["rare"]}
    common |= {"status": "succeeded", "tags": ["common"]}
    for first in range(3, count + 1, 2000):
        rows = [
            (rare if number < 3 * PAGE else common) | {"position": number, "id": f"run_{number}"}
            for number in range(first, min(first + 2000, count + 1))
        ]
        tags = [
            {"run_id": row["id"], "tag": row["tags"][0], "team": row["team"], "position": row["position"]}
            for row in rows
        ]
        with database.write() as session:
            session.execute(insert(Run.__table__), rows)
            session.execute(insert(RunTag.__table__), tags)
    if database.file is None:
        with database.write() as session:
            session.execute(text("ANALYZE"))  # as PostgreSQL does by itself within a minute


def _get(api: FlaskClient, path: str) -> None:
    assert api.get(path).status_code == 200
