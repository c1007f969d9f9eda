"""What others have attached to our tables, and would lose if those were dropped and made anew."""

import re
from collections.abc import Collection, Iterator

from sqlalchemy import inspect, text
from sqlalchemy.orm import Session

from service.store.database import is_sqlite
from service.store.ownership import Holdings
from service.store.revisions import data_tables, known_versions

# All that depends on the tables, but for their own indexes, sequences, constraints and defaults.
_POSTGRESQL_DEPENDENTS = text(
    """
    WITH ours AS (SELECT oid, reltype FROM pg_class
        WHERE oid IN (SELECT to_regclass(quote_ident(name)) FROM unnest(CAST(:tables AS text[])) AS name))
    SELECT DISTINCT regexp_replace(pg_describe_object(classid, objid, objsubid), '^rule _RETURN on ', '')
    FROM pg_depend
    WHERE ((refclassid = 'pg_class'::regclass AND refobjid IN (SELECT oid FROM ours))
            OR (refclassid = 'pg_type'::regclass AND refobjid IN (SELECT reltype FROM ours)))
        AND deptype != 'i'
        AND NOT (deptype = 'a' AND classid IN ('pg_class'::regclass, 'pg_attrdef'::regclass))
        AND NOT (classid = 'pg_constraint'::regclass
            AND objid IN (SELECT oid FROM pg_constraint WHERE conrelid IN (SELECT oid FROM ours)))
    """
)
_SQLITE_REFERRERS = text(
    'SELECT DISTINCT object.name, lower(reference."table") FROM sqlite_master AS object, '
    "pragma_foreign_key_list(CASE WHEN object.sql LIKE 'CREATE TABLE%' THEN object.name END) AS reference"
)


def attachments(session: Session, holdings: Holdings) -> list[str]:
    """Each in a few words, such as `view weekly`."""
    names = list(holdings.tables)
    if is_sqlite(session):
        found = sqlite_views_and_triggers(session, names) + [
            f"a foreign key of table {child}"
            for child, parent in session.execute(_SQLITE_REFERRERS)
            if parent in names and child not in names
        ]
    else:
        found = list(session.scalars(_POSTGRESQL_DEPENDENTS, {"tables": names}))
    return sorted([*found, *_added_parts(session, holdings)])


def sqlite_views_and_triggers(session: Session, tables: Collection[str]) -> list[str]:
    """SQLite keeps no list of what they use, so this takes all that name one of the tables."""
    found = session.execute(
        text("SELECT type, name, sql FROM sqlite_master WHERE type IN ('view', 'trigger')")
    )
    return [
        f"{kind} {name}" for kind, name, sql in found if set(re.findall(r"\w+", sql.lower())) & set(tables)
    ]


def _added_parts(session: Session, holdings: Holdings) -> Iterator[str]:
    if holdings.version not in known_versions():
        return  # a later release has columns and indexes of its own
    inspector = inspect(session.connection())
    for name, table in data_tables(str(holdings.version)).items():
        if name in holdings.tables:
            yield from (
                f"column {name}.{each}" for each in holdings.tables[name] if each not in table.columns
            )
            own = {each.name for each in table.indexes} | {each.name for each in table.constraints}
            yield from (
                f"index {each['name']}" for each in inspector.get_indexes(name) if each["name"] not in own
            )
