"""Ids for records whose table has no column of them."""

from collections.abc import Callable
from itertools import pairwise

from solver.formats.document import Document
from solver.formats.errors import shown
from solver.formats.lanes import free_name
from solver.formats.sheets.building.draft import Draft
from solver.formats.sheets.grids.styles import label
from solver.formats.sheets.language.words import MODE_WORDS, VERSIONS, is_scenario_name, words
from solver.formats.sheets.layout.block import Row


def name_apart(
    records: list[Document], kind: str, parts_of: Callable[[Document], list[str | None]], draft: Draft
) -> None:
    """Each is called by its parts. Those alike are told apart by a mode or another label, or numbered."""
    alike: dict[tuple[str, ...], list[Document]] = {}
    for record in records:
        alike.setdefault(tuple(part or "?" for part in parts_of(record)), []).append(record)
    taken, numbered = set(draft.ids(kind)), []
    for parts, group in alike.items():
        labels = _labels(group, kind, draft) if len(group) > 1 and "?" not in parts else [""] * len(group)
        if labels is None:
            numbered.append(group[1])
            _check_repeats(group, kind, draft)
        for record, extra in zip(group, labels or [""] * len(group), strict=True):
            rest = dict(record)
            record.clear()
            record |= {"id": free_name("-".join(filter(None, (*parts, extra))), taken), **rest}
    if numbered and (row := draft.rows.get(id(numbered[0]))):
        first = f"the first is {shown(numbered[0]['id'])} at {row.place()}"
        draft.report.warn(
            f"Some {kind} repeat an earlier one, and count beside it: {len(numbered):,}; {first}."
        )


def _labels(group: list[Document], kind: str, draft: Draft) -> list[str] | None:
    rows = [draft.rows[id(record)] for record in group]
    options = [[draft.labels.get(id(record), "") for record in group]] if kind == "edges" else []
    options.append([next((word for word in words(row.block.name) if word in MODE_WORDS), "") for row in rows])
    block = rows[0].block
    if all(row.block is block for row in rows):
        cells = [block.cells_at(row.line) for row in rows]
        free = (at for at in block.headers if at not in block.columns.values() and at not in block.spare)
        texts = {at: [label(each.get(at, ""))[:40] for each in cells] for at in free}
        if not any(len(set(option)) == len(group) for option in options):
            _check_versions(rows[1], texts, kind, draft)
        options += texts.values()
    return next((option for option in options if len(set(option)) == len(group)), None)


def _check_versions(row: Row, texts: dict[int, list[str]], kind: str, draft: Draft) -> None:
    """The rates of two years are no two lanes, and the demand of summer does not add to that of winter."""
    block = row.block
    differing = [at for at, own in texts.items() if len(set(own)) > 1 and not block.headers[at].is_ignored]
    for at in differing:
        if VERSIONS.search(block.header(at).replace("_", " ")) or all(map(is_scenario_name, texts[at])):
            cause = "tells apart rows that are otherwise alike, so they may be versions of one; keep one"
            choices = ["scenario"] * (kind == "commodities")
            place = block.grid.cell_place(block.line, at)
            draft.report.doubt(
                place, f"{shown(block.header(at))} {cause}", block.column_selector(at), choices
            )


def _check_repeats(group: list[Document], kind: str, draft: Draft) -> None:
    first: Row = draft.rows[id(group[0])]
    for earlier, record in pairwise(group):
        row = draft.rows[id(record)]
        if row.block is not first.block and not (row.block.naming.is_stated or first.block.naming.is_stated):
            cause = f"row {row.line + 1} repeats one of {first.block.place}, so it may be another version"
            choices = [kind] if row.block.is_alone else []
            draft.report.doubt(row.block.place, cause, row.block.selector, choices)
        elif kind == "edges" and record == earlier and row.block is first.block:
            cause = f"is the same as row {draft.rows[id(earlier)].line + 1}; if both are meant, give them ids"
            draft.report.doubt(row.place(), cause, f"{row.block.grid.name}!{row.line + 1}")
