"""What others have attached to our tables, and would lose if those were emptied, or dropped and made anew."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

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
# What is set on the tables themselves, and no migration sets.
_POSTGRESQL_SETTINGS = text(
    """
    SELECT setting || ' on table ' || relname FROM pg_class, LATERAL (
        SELECT 'row-level security' WHERE relrowsecurity
        UNION ALL SELECT 'a replica identity' WHERE relreplident != 'd'
        UNION ALL SELECT 'sequence ' || CAST(CAST(objid AS regclass) AS text) FROM pg_depend AS owned
            WHERE refobjid = pg_class.oid AND classid = 'pg_class'::regclass AND deptype = 'a'
                AND objid IN (SELECT seqrelid FROM pg_sequence)
                AND NOT EXISTS (SELECT FROM pg_depend AS used JOIN pg_attrdef ON pg_attrdef.oid = used.objid
                    WHERE used.refobjid = owned.objid AND adrelid = pg_class.oid)
        UNION ALL SELECT 'constraint ' || conname FROM pg_constraint
            WHERE conrelid = pg_class.oid AND contype IN ('c', 'f') AND conname != ALL(CAST(:own AS name[]))
    ) AS found (setting)
    WHERE oid IN (SELECT to_regclass(quote_ident(name)) FROM unnest(CAST(:tables AS text[])) AS name)
    """
)
_POSTGRESQL_CHILDREN = text(
    """
    WITH ours AS (SELECT to_regclass(quote_ident(name)) AS oid FROM unnest(CAST(:tables AS text[])) AS name)
    SELECT DISTINCT CAST(CAST(child AS regclass) AS text), inherits FROM (
        SELECT inhrelid, inhparent, true FROM pg_inherits
        UNION ALL SELECT conrelid, confrelid, false FROM pg_constraint WHERE contype = 'f'
    ) AS link (child, parent, inherits)
    WHERE parent IN (SELECT oid FROM ours) AND child NOT IN (SELECT oid FROM ours)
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
        keys = [f"a foreign key of table {name}" for name in children(session, holdings).referring]
        found = sqlite_views_and_triggers(session, names) + keys
    else:
        found = list(session.scalars(_POSTGRESQL_DEPENDENTS, {"tables": names}))
    return sorted([*found, *_added_parts(session, holdings)])


class Children(NamedTuple):
    """Other programs' tables, whose rows a deletion from ours can reach."""

    inheriting: list[str]
    referring: list[str]  # by a foreign key


def children(session: Session, holdings: Holdings) -> Children:
    names = list(holdings.tables)
    if is_sqlite(session):
        links = session.execute(_SQLITE_REFERRERS)
        return Children(
            [], sorted({child for child, parent in links if parent in names and child not in names})
        )
    found = sorted(session.execute(_POSTGRESQL_CHILDREN, {"tables": names}).all())
    return Children(*([name for name, inherits in found if inherits == kind] for kind in (True, False)))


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
            if not is_sqlite(session):
                yield from session.scalars(
                    _POSTGRESQL_SETTINGS, {"tables": [name], "own": list(filter(None, own))}
                )
