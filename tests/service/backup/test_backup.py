import gzip
import json
import shutil
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from sqlalchemy import select, update

from service.api.app import create_app
from service.backup import restoring
from service.settings import Settings
from service.store import census
from service.store.models import Event, Run, StoredInstance
from service.store.versions import schema_fault
from tests.conftest import require
from tests.samples import tiny
from tests.servers import PgBouncer, daemon_program, postgres_program, wait_for
from tests.service.api.test_teams import member
from tests.service.backup.conftest import KINDS, Place
from tests.service.store.test_released_data import RELEASED, as_released

AWKWARD = "東京 \\N\ttab\nline\r\\.\n'\"%s"


def with_awkward_values(source):
    with source.database.write() as session:
        session.execute(update(Run).values(name=AWKWARD, tags=[AWKWARD], gap=float("inf"), seconds=0.1 + 0.2))
    return source


def api_on(place):
    app = create_app(Settings(database_url=place.url))
    app.extensions["hedgenet"].database = place.database
    return app.test_client()


@pytest.mark.parametrize("into", KINDS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_value_comes_back_and_the_service_carries_on(place, kind, into):
    odd = {"timezone": "Asia/Kathmandu", "datestyle": "German"}
    source, target = with_awkward_values(place(kind, filled=True, **odd)), place(into, **odd)
    source.succeed("keys", "add", "ann", "--team", "north")
    source.succeed("backup", "saved")
    target.succeed("restore", "saved")
    assert target.rows() == source.rows()
    assert Path("saved").stat().st_mode & 0o777 == 0o600
    key = target.succeed("keys", "add", "bob", "--team", "default").stdout.strip()
    api, headers = api_on(target), {"Authorization": f"Bearer {key}"}
    run = api.post(
        api.post("/v1/instances", json=tiny(77), headers=headers).location + "/runs", headers=headers
    )
    assert api.get("/v1/runs", headers=headers).json["items"][0]["id"] == run.json["id"]


@pytest.mark.parametrize(
    ("kind", "made_by", "into"),
    [
        ("sqlite", "copy", "sqlite"),
        ("sqlite", "copy", "postgresql"),
        ("postgresql", "hedgenet", "postgresql"),
        ("postgresql", "-Fc", "postgresql"),
        ("postgresql", "-Fp", "sqlite"),
    ],
)
def test_a_backup_of_the_first_release_is_restored_over_todays_schema(place, kind, made_by, into):
    source, target = place(kind), place(into)
    answers = source.fill_as_released()
    if made_by == "copy":
        shutil.copy(source.database.file, "old")
    elif made_by == "hedgenet":
        source.succeed("backup", "old")
    else:
        subprocess.run([postgres_program("pg_dump"), made_by, "-f", "old", source.url], check=True)
    target.succeed("migrate")
    target.succeed("restore", "old")
    api = api_on(target)
    for path, released in answers.items():
        assert as_released(api.get(path).json, released) == released, path


@pytest.mark.parametrize("into", [*KINDS, "in place"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_backup_and_a_database_of_the_second_release_give_its_answers(place, kind, into):
    """The code of commit ca27868 wrote these, with a solve, an evaluation and a queued run. All synthetic."""
    folder = RELEASED / "0.2.0"
    if into == "in place":
        target = place(kind)
        target.fill_as_released(folder)
        target.succeed("migrate")
    else:
        target = place(into)
        target.succeed("restore", "-", input=gzip.decompress((folder / f"{kind}.backup.gz").read_bytes()))
    assert "ada" in target.succeed("keys", "list").stdout
    api = member(api_on(target), "north")
    for path, released in json.loads((folder / f"{kind}.json").read_bytes()).items():
        assert as_released(api.get(path).json, released) == released, path


def test_a_dump_is_read_to_the_letter_or_refused(place):
    source, target = with_awkward_values(place("postgresql", filled=True)), place("sqlite")
    dump = subprocess.check_output([postgres_program("pg_dump"), source.url])
    Path("cut").write_bytes(dump[: dump.index(b"COPY public.workers")])
    assert "cut short" in target.refusal("restore", "cut")
    target.succeed("restore", "-", input=dump)
    assert target.rows() == source.rows()


@pytest.mark.parametrize("kind", KINDS)
def test_a_backup_beside_a_writer_holds_one_moment(place, kind):
    source, target, done, commits = place(kind, filled=True), place("sqlite"), threading.Event(), []

    def write():
        while not done.is_set():
            with source.database.write() as session:
                for column in (StoredInstance.name, Run.name, Event.detail):
                    session.execute(update(column.class_).values({column: str(len(commits))}))
            commits.append(None)

    with ThreadPoolExecutor() as pool:
        writer = pool.submit(write)
        try:
            wait_for(lambda: commits, "a first write")
            saved = source.succeed("backup", "-").stdout_bytes
        finally:
            done.set()
        writer.result()
    target.succeed("restore", "-", input=saved)
    with target.database.read() as session:
        columns = (StoredInstance.name, Run.name, Event.detail)
        assert len({value for column in columns for value in session.scalars(select(column))}) == 1


@pytest.mark.parametrize("kind", KINDS)
def test_data_is_replaced_only_when_told_and_then_wholly_or_not_at_all(place, kind, monkeypatch):
    target = place(kind, filled=True)
    target.succeed("backup", "saved")
    saved = target.rows()
    api_on(target).post("/v1/instances", json=tiny(77))
    later = target.rows()
    assert "instances: 4" in target.refusal("restore", "saved")

    whole = Path("saved").read_bytes()
    flipped = whole.replace(b"order-17", b"order-71")
    for bad in (b"", b"a letter", whole[:8192], whole[: len(whole) // 2], whole[:-1000], flipped):
        Path("bad").write_bytes(bad)
        assert "cannot restore bad" in target.refusal("restore", "bad", "--replace")
    with monkeypatch.context() as patch:
        patch.setattr(restoring, "delete", lambda _: select(Run).where(Run.id.op("no such operator")(1)))
        assert "database error" in target.refusal("restore", "saved", "--replace")  # at its last step
    assert target.rows() == later != saved

    target.succeed("restore", "saved", "--replace")
    assert target.rows() == saved
    assert not [*Path().glob(".hedgenet-partial-*")]


@pytest.mark.parametrize("kind", KINDS)
def test_a_restore_undoes_an_upgrade_and_takes_no_backup_from_the_future(place, kind):
    target = place(kind, filled=True)
    target.succeed("backup", "saved")
    rows, tables = target.rows(), target.tables() | {"periods"}  # which may as well be another program's
    target.execute(
        "CREATE TABLE periods (id integer, CONSTRAINT pk_periods PRIMARY KEY (id))",
        "ALTER TABLE runs ADD COLUMN period integer",
        "UPDATE alembic_version SET version_num = '9999'",
    )
    if kind == "sqlite":
        target.succeed("backup", "future")
        assert "later release" in place(kind).refusal("restore", "future")
    target.succeed("restore", "saved", "--replace")
    assert (target.rows(), target.tables(), schema_fault(target.database)) == (rows, tables, None)


def test_both_work_through_pgbouncer(place, postgres):
    require(daemon_program("pgbouncer"), "PgBouncer")
    direct = place("postgresql", filled=True)
    rows = direct.rows()
    with PgBouncer(postgres) as pooler:
        pooled = Place(pooler.url_for(direct.url))
        pooled.succeed("backup", "saved")
        direct.execute("DELETE FROM runs")
        pooled.succeed("restore", "saved", "--replace")
    assert direct.rows() == rows


def test_a_damaged_file_can_be_replaced(place):
    source, target = place("sqlite", filled=True), place("sqlite")
    source.succeed("backup", "saved")
    target.database.file.write_bytes(b"ruined" * 1000)
    assert "--replace" in target.refusal("restore", "saved")
    said = target.succeed("restore", "saved", "--replace").stdout
    assert target.rows() == source.rows()
    (kept,) = target.database.file.parent.glob("damaged-*/hedgenet.db")
    assert (kept.read_bytes(), str(kept.parent) in said) == (b"ruined" * 1000, True)


def test_a_restore_is_refused_beside_a_live_worker_but_not_a_killed_one(place, monkeypatch):
    def check_in(*_):
        with target.database.write() as session:
            census.check_in(session, "host:1", 3600)

    target = place("sqlite", filled=True)
    check_in()
    target.succeed("backup", "saved")
    monkeypatch.setattr(restoring, "sleep", check_in)
    assert "Stop the service" in target.refusal("restore", "saved", "--replace")
    monkeypatch.setattr(restoring, "sleep", lambda _: None)
    target.succeed("restore", "saved", "--replace")
    assert target.rows()["workers"] == []


def test_a_backup_overwrites_only_a_backup_and_never_with_nothing(place):
    source, empty = place("sqlite", filled=True), place("sqlite")
    Path("notes").write_text("mine")
    for _ in range(2):
        source.succeed("backup", "saved")
    before = Path("saved").read_bytes()
    Path("bundle").write_bytes(b"other things, and then " + before)
    Path("in-use").write_bytes(before)
    Path("in-use-wal").touch()
    own = source.database.file
    for precious in ("notes", "bundle", "in-use", "in-use-wal", own, f"{own}-journal"):
        assert "is not a backup" in source.refusal("backup", precious)
    assert "holds no Hedgenet data" in empty.refusal("backup", "saved")
    assert (Path("saved").read_bytes(), empty.database.file.exists()) == (before, False)
