"""Accounts for the columns that have no key: labels are passed over, and the rest is refused."""

import re
from functools import partial
from typing import Any

from solver.formats.errors import listed, shown, suggestion
from solver.formats.sheets.grids.grid import column_letters, flaw_of
from solver.formats.sheets.grids.styles import label
from solver.formats.sheets.language.measures import NOT_PER_UNIT, is_unit, measure_of
from solver.formats.sheets.language.synonyms import PRODUCT
from solver.formats.sheets.language.vocabulary import CHANGES, COLUMNS, MAX_HEADER_LENGTH
from solver.formats.sheets.language.words import CALLED_OFF, FLAGS, RULED_OUT, STATUS_WORDS, squashed, words
from solver.formats.sheets.layout.block import MATRIX, Block
from solver.formats.sheets.layout.headers import VAGUE_COSTS, Header, meaning_of
from solver.formats.sheets.layout.leftovers import too_long
from solver.formats.sheets.numbers import currency_in, is_numeric
from solver.formats.sheets.report import Report, quoted

IDLE_ROWS = "Rows with no value change nothing"

_NO_AMOUNT = re.compile(
    r"(.*(zip|postal|post)code|zip|plz|(tele)?phone|fax|row|line|no|nr|index|year|date|notes?|comments?)"
)
_ID_WORDS = [[word] for word in ("id", "code", "no", "nr", "number", "ref")]
_STATES = ("open", "closed", "active", "candidate", "required", "forbidden")
_PRODUCTS = {"product", "commodity", *PRODUCT.split()}
_OUTAGE = re.compile(r"\b(down|lost|cut|offline|disrupted|affected)\b", re.IGNORECASE)
_BASIS = re.compile(r"\b(per|basis|rate (type|unit))\b", re.IGNORECASE)
_SUM = re.compile(r"(grand)?total|sum|summe|gesamt|average|avg|mean")
# Text that would change the model, and so must not be passed over where it has no meaning.
_MISPLACED = dict.fromkeys(
    ("directed", "direction", "oneway", "twoway", "bidirectional", "bothways"),
    "all edges run one way (--directed) or both ways (--undirected)",
)


def check_columns(block: Block, report: Report) -> None:
    """Leaves the unexplained columns of numbers in `block.spare`: they may be scenarios or periods."""
    _check_widths(block, report)
    _check_marks(block, report)
    _check_headers(block, report)
    if block.kind == MATRIX:
        block.spare = [
            at for at, each in block.headers.items() if at != block.span.start and not each.is_ignored
        ]
    labels = []
    if block.kind == MATRIX and is_numeric(corner := block.header(block.span.start)):
        report.warn(f"{block.place}: the {corner} in its corner was not read.")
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
        elif cells or (header.text and not block.weights):
            labels.append(header.full or f"column {column_letters(column)}")
    if block.kind in (MATRIX, *CHANGES) and block.spare:
        for line, row in block.rows:
            if all(map(block.is_name, row)):
                report.tally(IDLE_ROWS, partial(block.grid.row_place, line))
    sums = [at for at in block.spare if _SUM.fullmatch(squashed(block.header(at)))]
    if sum(not block.is_name(at) for at in (*block.spare, *block.columns.values())) - len(sums) > 1:
        block.spare = [at for at in block.spare if at not in sums]  # they have something to be the sum of
        labels += map(block.header, sums)
    if labels:
        report.warn(f"{block.place}: these columns were ignored: {listed(labels, 10)}.")
    if block.kind == "edges" and "unit_cost" in block.columns and "fixed_cost" not in block.columns:
        header = block.headers[block.columns["unit_cost"]]
        if squashed(header.full) in VAGUE_COSTS and not header.target:
            way = f"if it is paid once, use --map {quoted(f'{header.full}=fixed_cost')}"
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
    for line, cells in block.rows if grid.delimiter and block.headers else ():
        width = grid.widths[block.line]
        if grid.widths[line] > width and (width in cells or width in grid.rows[line]):
            last = cells.get(width - 1)
            is_note = not is_numeric(cells.get(width, grid.rows[line].get(width))) and is_numeric(last)
            if not (is_note and width - 1 in block.columns.values()):
                report.refuse(grid.row_place(line), too_long(grid))
                cells.pop(width, None)


def _check_headers(block: Block, report: Report) -> None:
    """One with no value may have said anything, and must not become a name."""
    for column, header in block.headers.items():
        if (
            (flaw := flaw_of(header.text))
            and not (header.is_ignored or header.target)
            and block.cells(column)
        ):
            report.refuse(block.grid.cell_place(block.line, column), flaw)


def _check_marks(block: Block, report: Report) -> None:
    """Where the active rows are merely ticked, a blank may mean no."""
    at = block.columns.get("active", -1)
    blank = next((line for line, cells in block.rows if at not in cells), None)
    if blank is not None and {FLAGS.get(label(cell).casefold()) for cell in block.cells(at)} == {True}:
        cause = "is blank where other rows are marked, and may mean yes or no; write which"
        report.doubt(block.cell_place(blank, at), cause, block.column_selector(at))


def _cause(block: Block, header: Header, cells: list[Any]) -> str | None:
    name = shown(header.full)
    if block.kind == MATRIX:
        return "a column with no header holds numbers" if any(map(is_numeric, cells)) else None
    if header.target and not header.target.axis and not meaning_of(header, block.kind):
        return f"{block.kind} have no column {shown(header.target.key)}"
    if not cells:
        return None
    if (meaning := meaning_of(header, block.kind)) and meaning.key in block.columns:
        rival = block.headers[block.columns[meaning.key]]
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
    if any(map(is_numeric, cells)):
        return None
    if block.kind == "edges" and key in _PRODUCTS and len(set(map(label, cells))) > 1:
        way = f"if these are each product's own costs, use --map {quoted(f'{block.grid.name}=costs')}"
        return f"{name} names products, but an edge carries all; {way}"
    if block.kind == "scenarios" and _OUTAGE.search(header.full):
        return f"{name} seems to name what fails; that is an availability of 0 in a table of overrides"
    if cause := _cause_in_words(header, {label(cell).casefold() for cell in cells}):
        return f"{name} {cause}"
    absent = [key for key in COLUMNS[block.kind] if key not in block.columns and len(key) > 4]
    return f"unknown column {name}" if suggestion(key, list(map(squashed, absent)), 0.85) else None


def _cause_in_words(header: Header, texts: set[str]) -> str | None:
    """Why a column of text may be more than a label."""
    answers = set(map(FLAGS.get, texts))
    if False in answers and None not in answers:
        return "says yes or no to something that is not known"
    if RULED_OUT.search(header.full) or (len(texts) > 1 and texts <= {*STATUS_WORDS, *_STATES}):
        return "seems to say what may be used, but is no column that is known"
    if len(texts) > 1 and (word := min(filter(CALLED_OFF.fullmatch, texts), default=None)):
        return f"says {shown(word)} of some rows; delete those that must not count"
    if len(set(filter(None, (currency_in(text.upper()) for text in texts if len(text) < 5)))) > 1:
        return "names several currencies; convert the amounts to one"
    if len({measure_of(text).flow for text in texts if is_unit(text)} - {None}) > 1:
        return "names several units; convert the amounts to one"
    bases = (NOT_PER_UNIT.search(f"per {text}") for text in texts if _BASIS.search(header.full))
    if basis := min((found[0] for found in bases if found), default=None):
        return f"says {shown(basis)}, but a unit cost is paid for each unit of demand; convert the amounts"
    return None


def _is_label(block: Block, header: Header, cells: list[Any]) -> bool:
    """Whether a column with numbers cannot be an amount."""
    name = squashed(header.full[:MAX_HEADER_LENGTH])
    if header.target:
        return False
    if block.kind != MATRIX and (meaning := meaning_of(header, block.kind)):
        return COLUMNS[block.kind][meaning.key].kind != "number"
    if _NO_AMOUNT.fullmatch(name) or (words(header.full)[-1:] in _ID_WORDS and name != "number"):
        return True
    counts = ([str(number) for number in range(start, start + len(cells))] for start in (0, 1))
    is_index = (
        name in ("", "unnamed0") and len(cells) == len(block.rows) and list(map(label, cells)) in counts
    )
    is_prose = bool(name) and 4 * sum(map(is_numeric, cells)) < len(set(map(label, cells)))
    return is_index or is_prose
