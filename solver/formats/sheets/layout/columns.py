"""Accounts for the columns that have no key: labels are passed over, and the rest is refused."""

import re
from typing import Any

from solver.formats.errors import listed, shown, suggestion
from solver.formats.sheets.grids.grid import column_letters
from solver.formats.sheets.language.measures import is_unit
from solver.formats.sheets.language.vocabulary import CHANGES, COLUMNS, MAX_HEADER_LENGTH
from solver.formats.sheets.language.words import FLAGS, squashed, words
from solver.formats.sheets.layout.block import MATRIX, Block
from solver.formats.sheets.layout.body import is_numeric
from solver.formats.sheets.layout.cutting import label
from solver.formats.sheets.layout.headers import VAGUE_COSTS, Header, meaning_of
from solver.formats.sheets.layout.leftovers import too_long
from solver.formats.sheets.report import Report

_NO_AMOUNT = re.compile(
    r"(.*(zip|postal|post)code|zip|plz|(tele)?phone|fax|row|line|no|nr|index|notes?|comments?)"
)
_ID_WORDS = [[word] for word in ("id", "code", "no", "nr", "number", "ref")]
_SUM = re.compile(r"(grand)?total|sum|summe|gesamt|average|avg|mean")
# Text that would change the model, and so must not be passed over where it has no meaning.
_MISPLACED = dict.fromkeys(
    ("directed", "direction", "oneway", "twoway", "bidirectional", "bothways"),
    "all edges run one way (--directed) or both ways (--undirected)",
)


def check_columns(block: Block, report: Report) -> None:
    """Leaves the unexplained columns of numbers in `block.spare`: they may be scenarios or periods."""
    _check_widths(block, report)
    if block.kind == MATRIX:
        used = (at for at, header in block.headers.items() if not header.is_ignored)
        block.spare = [
            at for at in used if at != block.span.start and not _SUM.fullmatch(squashed(block.header(at)))
        ]
    labels = []
    for column in block.span:
        header = block.headers.get(column, Header(""))
        is_read = column in block.spare or (block.kind == MATRIX and column == block.span.start)
        if is_read or column in block.columns.values() or header.is_ignored:
            continue
        cells = block.cells(column)
        if cause := _cause(block, header, cells):
            refuse_column(block, column, cause, report)
        elif any(map(is_numeric, cells)) and not _is_label(block, header, cells):
            block.spare.append(column)
        elif cells or header.text:
            labels.append(header.full or f"column {column_letters(column)}")
    if labels:
        report.warn(f"{block.place}: these columns were ignored: {listed(labels, 10)}.")
    if block.kind == "edges" and "unit_cost" in block.columns and "fixed_cost" not in block.columns:
        header = block.headers[block.columns["unit_cost"]]
        if squashed(header.full) in VAGUE_COSTS and not header.target:
            way = f"if it is paid once, use --map '{header.full}=fixed_cost'"
            report.warn(f"{block.place}: {shown(header.full)} was read as a cost per unit of flow; {way}.")


def refuse_column(block: Block, column: int, cause: str, report: Report) -> None:
    known = COLUMNS.get(block.kind, {})
    kinds = ("number",) if column in block.spare else ("flag", "choice", "number")
    free = [key for kind in kinds for key in known if known[key].kind == kind and key not in block.columns]
    header = squashed(block.header(column)[:MAX_HEADER_LENGTH])
    likely = [key for key in free if squashed(key) in header or suggestion(header, [squashed(key)], 0.8)]
    choices = [] if header in _MISPLACED else list(dict.fromkeys([*likely, *free]))
    if likely:
        cause += f"; did you mean {shown(likely[0])}?"
    report.doubt(block.grid.cell_place(block.line, column), cause, block.column_selector(column), choices)


def _check_widths(block: Block, report: Report) -> None:
    """A stray delimiter shifts every cell after it."""
    grid = block.grid
    for line, cells in block.rows if grid.delimiter else ():
        width = grid.widths[block.line]
        if grid.widths[line] > width and (width in cells or width in grid.rows[line]):
            last = cells.get(width - 1)
            is_note = not is_numeric(cells.get(width, grid.rows[line].get(width))) and is_numeric(last)
            if not (is_note and width - 1 in block.columns.values()):
                report.refuse(grid.row_place(line), too_long(grid))
                cells.pop(width, None)


def _cause(block: Block, header: Header, cells: list[Any]) -> str | None:
    name = shown(header.full)
    if block.kind == MATRIX:
        return None
    if header.target and not header.target.axis and not meaning_of(header, block.kind):
        return f"{block.kind} have no column {shown(header.target.key)}"
    if not cells:
        return None
    if meaning := meaning_of(header, block.kind):
        rival = block.headers[block.columns[meaning.key]] if meaning.key in block.columns else header
        is_number = COLUMNS[block.kind][meaning.key].kind == "number"
        is_qualified = header.upper or any(
            not is_unit(part) for part in re.findall(r"[(\[](.*)[)\]]", header.text)
        )
        is_second_name = COLUMNS[block.kind][meaning.key].kind == "id" and meaning != meaning_of(
            rival, block.kind
        )
        if not (is_second_name or (is_number and is_qualified)):
            return f"{name} and {shown(rival.full)} both mean {meaning.key}"
        return None
    key = squashed(header.text[:MAX_HEADER_LENGTH])
    if key in _MISPLACED:
        return f"{block.kind} can have no column {name}: {_MISPLACED[key]}"
    if key in ("status", "active") and block.kind in CHANGES:
        return f"{block.kind} can have no column {name}: an outage is an availability of 0"
    if any(map(is_numeric, cells)):
        return None
    answers = {FLAGS.get(label(cell).casefold()) for cell in cells}
    if False in answers and None not in answers:
        return f"{name} says yes or no to something that is not known"
    absent = [key for key in COLUMNS[block.kind] if key not in block.columns and len(key) > 4]
    return f"unknown column {name}" if suggestion(key, list(map(squashed, absent)), 0.85) else None


def _is_label(block: Block, header: Header, cells: list[Any]) -> bool:
    """Whether a column with numbers cannot be an amount."""
    name = squashed(header.full[:MAX_HEADER_LENGTH])
    if header.target:
        return False
    if block.kind != MATRIX and (meaning := meaning_of(header, block.kind)):
        return COLUMNS[block.kind][meaning.key].kind != "number"
    if _NO_AMOUNT.fullmatch(name) or _SUM.fullmatch(name) or words(header.full)[-1:] in _ID_WORDS:
        return True
    counts = ([str(number) for number in range(start, start + len(cells))] for start in (0, 1))
    is_index = (
        name in ("", "unnamed0") and len(cells) == len(block.rows) and list(map(label, cells)) in counts
    )
    is_prose = bool(name) and 4 * sum(map(is_numeric, cells)) < len(set(map(label, cells)))
    return is_index or is_prose
