"""Which of a database's tables are provably Hedgenet's. It may be another program's, or shared with one.

Names prove nothing: other programs have `events`, `workers` and an Alembic revision 0001 too.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from sqlalchemy import column, select, table, text
from sqlalchemy.orm import Session

from service.settings import SetupError
from service.store.database import Database, is_sqlite
from service.store.revisions import VERSION_TABLE, data_tables, is_later, known_versions

Columns = Mapping[str, Collection[str]]  # by table; a view or an index has none

_POSTGRESQL_COLUMNS = (
    "SELECT nspname, relname, attname "
    "FROM unnest(current_schemas(false)) WITH ORDINALITY AS path (name, place) "
    "JOIN pg_namespace ON nspname = path.name LEFT JOIN pg_class ON relnamespace = pg_namespace.oid "
    "LEFT JOIN pg_attribute ON attrelid = pg_class.oid AND relkind IN ('r', 'p') "
    "AND attnum > 0 AND NOT attisdropped ORDER BY place"
)
# Not of views and virtual tables, whose columns only their own program may be able to tell.
SQLITE_COLUMNS = (
    "SELECT 'main', lower(object.name), part.name FROM sqlite_master AS object, "
    "pragma_table_info(CASE WHEN object.sql LIKE 'CREATE TABLE%' THEN object.name END) AS part "
    "UNION ALL SELECT 'main', lower(name), NULL FROM sqlite_master WHERE type != 'trigger'"
)


@dataclass(frozen=True)
class Holdings:
    """What Hedgenet has in a database."""

    tables: Columns = field(default_factory=dict)
    version: str | None = None
    in_the_way: frozenset[str] = frozenset()  # not provably ours, yet named like a table of ours
    schema: str | None = None  # on PostgreSQL: where the tables are, or would be made


def recognise(found: Columns, read_versions: Callable[[], Sequence[str]]) -> Holdings:
    """The proof is that most tables of some schema version are there, each with all of its columns.

    Not all tables, so that a restore can bring back a lost one. The version table is read only after that.
    """
    names = frozenset(found.keys() & {VERSION_TABLE, *data_tables(known_versions()[0])})
    proofs = (_matching(found, version) for version in known_versions())
    if not (names and (ours := next(filter(None, proofs), None))):
        return Holdings(in_the_way=names)
    version = None
    if set(found.get(VERSION_TABLE, ())) == {"version_num"}:
        stated = read_versions()
        if len(stated) == 1 and stated[0] in known_versions():
            version, ours = stated[0], _matching(found, stated[0])
        elif len(stated) == 1 and is_later(stated[0]):
            version = stated[0]
        if ours and (version or not stated):
            ours[VERSION_TABLE] = found[VERSION_TABLE]
    return Holdings(ours, version if ours else None, names.difference(ours))


def survey(session: Session) -> Holdings:
    """On PostgreSQL, of the first schema in the search path that has tables of ours, or else of the first."""
    query = SQLITE_COLUMNS if is_sqlite(session) else _POSTGRESQL_COLUMNS
    passed: list[Holdings] = []
    for schema, found in by_schema(session.execute(text(query))).items():
        here = replace(recognise(found, partial(_versions_in, session, schema)), schema=schema)
        if here.tables:  # a namesake in an earlier schema would get our statements
            hiding = {f"{each.schema}.{name}" for each in passed for name in each.in_the_way}
            return replace(here, in_the_way=here.in_the_way | hiding)
        passed.append(here)
    return passed[0] if passed else Holdings()


def by_schema(rows: Iterable[Sequence[Any]]) -> Mapping[str, Columns]:
    """Gathers rows of a schema, a table and a column or None."""
    schemas: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for schema, name, part in rows:
        schemas[schema][name].update([part] if part else [])
    return schemas


def foreign_fault(holdings: Holdings) -> str | None:
    if not holdings.in_the_way:
        return None
    return (
        "Hedgenet needs the names of these tables, and they are not its own: "
        f"{', '.join(sorted(holdings.in_the_way))}. Give Hedgenet a database or a schema to itself."
    )


def claim(session: Session, database: Database) -> Holdings:
    """Refuse if another program's tables are in the way. The transaction then sees our schema alone."""
    holdings = survey(session)
    if fault := foreign_fault(holdings):
        raise SetupError(f"cannot use {database}: {fault} Nothing was changed.")
    if holdings.schema and not is_sqlite(session):
        session.execute(
            text("SELECT set_config('search_path', quote_ident(:name), true)"), {"name": holdings.schema}
        )
    return holdings


def stored_version(database: Database) -> str:
    """The schema version, for commands that make sense only where Hedgenet has data. It creates no file."""
    holdings = Holdings()
    if database.file is None or database.file.exists():
        with database.read() as session:
            holdings = survey(session)
    if holdings.version is None:
        others = ", ".join(sorted(holdings.in_the_way))
        note = f" These tables are not its own: {others}." if others else ""
        raise SetupError(
            f"{database} holds no Hedgenet data.{note} Check --data-dir and HEDGENET_DATABASE_URL."
        )
    return holdings.version


def check_is_ours(database: Database) -> None:
    """Refuse unless Hedgenet has data there, of any release, and no namesake would get its statements."""
    stored_version(database)
    with database.read() as session:
        claim(session, database)


def _matching(found: Columns, version: str) -> dict[str, Collection[str]]:
    """That version's tables, if most of them are there."""
    expected = data_tables(version)
    names = [name for name, each in expected.items() if set(each.c.keys()) <= set(found.get(name, ()))]
    return {name: found[name] for name in names} if 2 * len(names) > len(expected) else {}


def _versions_in(session: Session, schema: str) -> list[str]:
    versions = table(VERSION_TABLE, column("version_num"), schema=schema)
    return [str(each) for each in session.scalars(select(versions))]
