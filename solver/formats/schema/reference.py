"""The docs' tables of fields. `python -m solver.formats.schema.reference docs/fields.md` rewrites them."""

import sys
from collections.abc import Iterator
from pathlib import Path

from solver.formats.fields import Choice, Declared
from solver.formats.schema import TABLES

MARKER = "<!-- The rest is written by: python -m solver.formats.schema.reference docs/fields.md -->"


def with_field_tables(page: str) -> str:
    """The page, with all after its marker made anew."""
    return "\n".join([page.partition(MARKER)[0] + MARKER, *_lines(), ""])


def _lines() -> Iterator[str]:
    for table in TABLES.values():
        yield from ("", f"## {table.noun.capitalize()}", "")
        yield from ("| Key | Meaning | If absent or null |", "|---|---|---|")
        for key, field in table.fields.items():
            if field.kind != "metadata":
                yield f"| `{key}` | {_meaning(field)} | {'refused' if field.required else field.absent} |"


def _meaning(field: Declared) -> str:
    choices = f" One of `{'`, `'.join(field.choices)}`." if isinstance(field, Choice) else ""
    return (field.description + choices).removesuffix(".")


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(with_field_tables(path.read_text("utf-8")), "utf-8")
