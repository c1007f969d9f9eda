"""Nothing is dropped or altered that is not provably Hedgenet's."""

import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from service.store.ownership import stored_version
from service.store.versions import schema_fault
from tests.servers import postgres_program
from tests.service.backup.conftest import KINDS, Place
from tests.service.backup.test_backup import api_on
from tests.service.store.test_released_data import RELEASED

COMMANDS = (["migrate"], ["keys", "list"], ["prune", "--days=0"], ["backup", "new"])


def stamped(revision, schema=""):
    return [
        f"CREATE TABLE {schema}alembic_version (version_num varchar(32) PRIMARY KEY)",
        f"INSERT INTO {schema}alembic_version VALUES ('{revision}')",
    ]


def table(name, columns="id text"):
    return [f"CREATE TABLE {name} ({columns})", f"INSERT INTO {name} (id) VALUES ('theirs')"]


# What another program has, and the tables that a refusal names.
PROGRAMS = {
    "alembic": (
        stamped("a1b2c3") + table("orders", "id text CONSTRAINT pk_orders PRIMARY KEY"),
        "alembic_version",
    ),
    "revision 0001": (stamped("0001") + table("runs"), "alembic_version, runs"),
    "revision 0002": (stamped("0002") + table("events") + table("keys"), "alembic_version, events, keys"),
    "two heads": ([*stamped("0001"), "INSERT INTO alembic_version VALUES ('0002')"], "alembic_version"),
    "same columns": (
        table("Workers", "id text CONSTRAINT pk_workers PRIMARY KEY, expires_at timestamp"),
        "workers",
    ),
    "other workers": (
        [*table("workers", "id text, expires_at text DEFAULT 'never'"), *table("keys")],
        "keys, workers",
    ),
    "view": (["CREATE VIEW events AS SELECT 1 AS id"], "events"),
}


def dump(place, *options):
    """All that the database holds; of SQLite, every byte in the folder."""
    if place.database.file:
        place.database.close()
        return {file.name: file.read_bytes() for file in place.database.file.parent.iterdir()}
    text = subprocess.check_output([postgres_program("pg_dump"), *options, place.url], text=True)
    return [line for line in text.splitlines() if "restrict " not in line]  # a random key


def set_up(place, statements):
    """As another program would: on SQLite, without a write-ahead log."""
    if not place.database.file:
        return place.execute(*statements)
    with closing(sqlite3.connect(place.database.file)) as connection:
        return connection.executescript(";".join(statements))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    source = Place(f"sqlite:///{tmp_path_factory.mktemp('source')}/hedgenet.db")
    source.fill_as_released()
    return source.database.file


@pytest.mark.parametrize("program", PROGRAMS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_command_refuses_another_programs_database_and_names_the_tables(place, saved, kind, program):
    target, (statements, names) = place(kind), PROGRAMS[program]
    set_up(target, statements)
    before = dump(target)
    for command in (["restore", saved], ["restore", saved, "--replace"], *COMMANDS):
        assert f"not its own: {names}." in target.refusal(*command), command
    assert names in schema_fault(target.database)
    assert dump(target) == before


def test_a_database_with_only_our_version_number_is_not_ready(place):
    target = place("sqlite")
    set_up(target, stamped(place("sqlite").succeed("migrate").stdout.split()[-1].rstrip(".")))
    target.execute(*table("workers", "id text, expires_at timestamp"))
    answer = api_on(target).get("/readyz")
    assert (answer.status_code, "alembic_version, workers" in answer.json["detail"]) == (503, True)


@pytest.mark.parametrize("kind", KINDS)
def test_other_tables_stay_and_a_lost_one_of_ours_comes_back(place, saved, kind):
    target = place(kind)
    set_up(target, table("payroll", "id text CONSTRAINT pk_payroll PRIMARY KEY"))
    target.succeed("restore", saved)
    rows = target.rows()
    target.execute("DROP TABLE events")
    target.succeed("restore", saved, "--replace")
    assert target.rows() == rows
    with target.database.connect() as connection:
        assert connection.exec_driver_sql("SELECT * FROM payroll").all() == [("theirs",)]
        assert kind != "sqlite" or connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"
    target.execute("DROP TABLE events", *table("events"))
    for command in (["restore", saved, "--replace"], ["prune", "--days=0"]):
        assert "not its own: events." in target.refusal(*command)


@pytest.mark.parametrize("kind", KINDS)
def test_what_others_have_attached_to_our_tables_is_named_and_kept(place, saved, kind):
    target = place(kind, filled=True)
    action = (
        "BEGIN SELECT 1; END" if kind == "sqlite" else "EXECUTE FUNCTION suppress_redundant_updates_trigger()"
    )
    target.execute(
        "CREATE VIEW weekly AS SELECT id FROM runs",
        "CREATE TABLE invoices (run text REFERENCES runs (id) ON DELETE CASCADE)",
        f"CREATE TRIGGER audit BEFORE UPDATE ON runs FOR EACH ROW {action}",
        "CREATE INDEX by_gap ON runs (gap)",
        "ALTER TABLE instances ADD COLUMN approver text",
    )
    before = dump(target)
    said = target.refusal("restore", saved, "--replace")
    for name in (
        "view weekly",
        "table invoices",
        "trigger audit",
        "index by_gap",
        "column instances.approver",
    ):
        assert name in said
    assert dump(target) == before


def test_prune_counts_only_what_it_has_deleted(place):
    target = place("postgresql", filled=True)
    target.execute("CREATE RULE keep AS ON DELETE TO runs DO INSTEAD NOTHING")
    assert target.succeed("prune", "--days=0").stdout == "Deleted 0 runs.\n"


def test_a_data_folder_that_is_not_used_gets_a_warning(place, saved):
    target = place("postgresql", filled=True)
    assert "and not on --data-dir" in target.refusal("restore", saved, "--data-dir=restored")
    assert "and not on --data-dir" in target.succeed("prune", "--days=0", "--data-dir=scratch").stderr
    assert not target.succeed("prune", "--days=0").stderr


@pytest.mark.parametrize("kind", KINDS)
def test_keys_leave_the_last_releases_schema_as_it_is(place, kind):
    target = place(kind)
    target.fill_as_released(RELEASED / "0.2.0")
    target.succeed("keys", "add", "newcomer", "--team=north")
    assert "newcomer" in target.succeed("keys", "list").stdout
    assert stored_version(target.database) == "0002"


def test_what_an_administrator_has_set_on_our_tables_is_named_and_kept(place, saved):
    target = place("postgresql", filled=True)
    target.execute(
        "ALTER TABLE runs ADD CONSTRAINT long_ids CHECK (length(id) > 3), ENABLE ROW LEVEL SECURITY",
        "ALTER TABLE events REPLICA IDENTITY FULL",
        "CREATE SEQUENCE invoice OWNED BY runs.id",
    )
    assert (
        "them: a replica identity on table events, constraint long_ids on table runs, "
        "row-level security on table runs, sequence invoice on table runs."
    ) in target.refusal("restore", saved, "--replace")


def test_pruning_spares_a_table_that_inherits_from_ours(place):
    target = place("postgresql", filled=True)
    target.execute("CREATE TABLE archive () INHERITS (runs)", "INSERT INTO archive SELECT * FROM ONLY runs")
    before = dump(target)
    assert "their rows too: archive." in target.refusal("prune", "--days=0")
    assert dump(target) == before


@pytest.mark.parametrize("kind", KINDS)
def test_a_foreign_key_of_another_program_is_named_and_stops_a_deletion(place, kind):
    target = place(kind, filled=True)
    target.succeed("migrate")
    target.execute(
        "CREATE TABLE notes (run text REFERENCES runs (id))", "INSERT INTO notes SELECT id FROM runs"
    )
    assert "rules apply: notes." in target.succeed("prune", "--days=0", "--dry-run").stderr
    api = api_on(target)
    run_id = api.get("/v1/runs?status=succeeded").json["items"][0]["id"]
    answer = api.delete(f"/v1/runs/{run_id}")
    assert (answer.status_code, "another program" in answer.json["detail"]) == (409, True)


def test_an_upgrade_takes_neither_a_namesake_of_a_new_table_nor_a_trigger(place, saved):
    target = place("sqlite")
    target.fill_as_released()
    target.execute(*table("keys"), "CREATE TRIGGER audit AFTER INSERT ON runs BEGIN SELECT 1; END")
    target.succeed("backup", "first")
    for command in (["migrate"], ["restore", saved, "--replace"]):
        assert "not its own: keys." in target.refusal(*command)
    target.execute("DROP TABLE keys")
    assert "trigger audit" in target.refusal("migrate")


def test_a_schema_to_itself_keeps_it_apart_from_namesakes_later_in_the_search_path(place, saved):
    whole, copy = place("postgresql"), place("sqlite")
    odd = [
        'CREATE TABLE "a b.c" (id text)',
        "INSERT INTO \"a b.c\" VALUES ('-- PostgreSQL database dump complete')",
    ]
    whole.execute("CREATE SCHEMA plans", *stamped("0001"), *table("events"), *table("workers"), *odd)
    before = dump(whole, "--schema=public")
    ours, hidden = (
        Place(f"{whole.url}?options=-csearch_path={path}") for path in ("plans,public", "public,plans")
    )
    with closing(ours.database), closing(hidden.database):
        for command in (["migrate"], ["restore", saved], ["restore", saved, "--replace"], ["backup", "own"]):
            ours.succeed(*command)
        assert "public.events, public.workers" in hidden.refusal("restore", saved, "--replace")
        assert dump(whole, "--schema=public") == before
        copy.succeed(
            "restore", "-", input=subprocess.check_output([postgres_program("pg_dump"), "-Fc", whole.url])
        )
        assert (copy.rows(), copy.tables()) == (ours.rows(), ours.tables() - {"a b.c"})


def test_data_later_in_the_search_path_is_replaced_only_when_told(place, saved):
    target = place("postgresql", filled=True)
    target.execute("CREATE SCHEMA hedgenet")  # the user's name, which comes first by default
    assert "holds data in the schema public" in target.refusal("restore", saved)


@pytest.mark.parametrize("kind", KINDS)
def test_another_programs_file_is_no_backup(place, kind):
    source = place(kind)
    set_up(source, PROGRAMS["revision 0001"][0])
    if kind == "postgresql":
        Path("theirs").write_text("\n".join([*dump(source), ""]))
    assert "holds no" in place("sqlite").refusal("restore", source.database.file or "theirs")
