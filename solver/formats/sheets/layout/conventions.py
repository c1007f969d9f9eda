"""What the tables show, taken together, about how their numbers and ids are written."""

import re
from collections.abc import Iterable, Sequence

from solver.formats.sheets.language.vocabulary import COLUMNS
from solver.formats.sheets.layout.block import Block
from solver.formats.sheets.numbers import Mark, marks_shown_by, readings

COORDINATES = ("x", "y")
_DOTTED = re.compile(r"\d+[.,]0*[1-9]\d*")
_SIGNS: dict[Mark, str] = {"point": ".", "comma": ","}


def set_decimal_marks(blocks: Sequence[Block]) -> None:
    """For each table, the mark that its own amounts show, or else those of the files saved like it."""
    texts = [_texts(block, _amount_columns(block)) for block in blocks]
    shown_marks = [marks_shown_by(each) for each in texts]
    for block, own, amounts in zip(blocks, shown_marks, texts, strict=True):
        delimiter = block.grid.delimiter
        alike = (
            marks
            for other, marks in zip(blocks, shown_marks, strict=True)
            if other.grid.delimiter == delimiter
        )
        seen = own or set().union(*alike) or _mark_by_habit(block, amounts, blocks)
        block.mark = next(iter(seen)) if len(seen) == 1 else None


def _mark_by_habit(block: Block, amounts: set[str], blocks: Sequence[Block]) -> set[Mark]:
    """Coordinates are often pasted from a map, so they never make 1.500 a fraction."""
    doubtful = sorted(text for text in amounts if len(set(readings(text).values())) > 1)
    is_ours = block.grid.delimiter == "," and any(other.has_own_headers for other in blocks)
    if is_ours and not any("," in text or text.endswith("0") for text in doubtful):
        return {"point"}
    marks = marks_shown_by(_texts(block, [block.columns[key] for key in COORDINATES if key in block.columns]))
    if len(marks) != 1 or not doubtful or any(_SIGNS[min(marks)] in text for text in doubtful):
        return set()
    block.remarks.append(f"with a decimal {min(marks)} like its coordinates")
    return marks


def tables_with_dotted_ids(blocks: Sequence[Block]) -> set[str]:
    """Among ids such as 7.1 and 7.2, the id 7.0 is no spreadsheet's doing."""
    return {
        COLUMNS[block.kind][key].refers_to or block.kind
        for block in blocks
        for key, column in block.columns.items()
        if block.is_name(column) and any(map(_DOTTED.fullmatch, _texts(block, [column])))
    }


def _amount_columns(block: Block) -> list[int]:
    known = COLUMNS.get(block.kind, {})
    own = [at for key, at in block.columns.items() if known[key].kind == "number" and key not in COORDINATES]
    return [*own, *block.spare]


def _texts(block: Block, columns: Iterable[int]) -> set[str]:
    return {cell for column in columns for cell in block.cells(column) if isinstance(cell, str)}
