"""Which of the tables that were found belong to the instance."""

from collections.abc import Iterable

from solver.formats.errors import listed, shown
from solver.formats.sheets.grids.grid import Grid
from solver.formats.sheets.grids.styles import label
from solver.formats.sheets.hints import Guide
from solver.formats.sheets.language.naming import Naming, naming_of
from solver.formats.sheets.language.vocabulary import CHANGES, COLUMNS
from solver.formats.sheets.language.words import RULED_OUT, squashed, words
from solver.formats.sheets.layout.block import MATRIX, Block
from solver.formats.sheets.layout.headers import NEEDS, VAGUE_COSTS, Header, columns_of
from solver.formats.sheets.numbers import is_numeric
from solver.formats.sheets.report import Report, quoted

_HEADER_SEARCH_ROWS = 30
_ONE_SOURCE = ("edges", "commodities", "scenarios")  # a second table of these may well be a copy


def chosen(found: list[Block], report: Report) -> list[Block]:
    blocks = []
    for block in found:
        if not (block.rows or block.weights) or _is_all_ignored(block):
            continue
        if cause := _cause_to_skip(block, found):
            way = (
                f"; --map {quoted(f'{block.grid.name}={block.kind}')} reads it"
                if block.kind != MATRIX
                else ""
            )
            report.warn(f"{block.place} was not read: {cause}{way}.")
        else:
            blocks.append(block)
    if not any(block.kind == "edges" for block in blocks):
        _promote_lane_costs(blocks)
    for block in blocks:
        _demote_dated_demand(block)
        _account_for(block, blocks, report)
    return blocks


def _is_all_ignored(block: Block) -> bool:
    """Whether hints leave a table of changes nothing but its names."""
    others = [header.is_ignored for at, header in block.headers.items() if not block.is_name(at)]
    return block.kind in (*CHANGES, MATRIX) and bool(others) and all(others)


def _cause_to_skip(block: Block, found: list[Block]) -> str | None:
    naming = block.naming
    others = [other for other in found if other.grid is not block.grid and other.rows]
    is_named = block.kind in naming.kinds or (block.kind in (*CHANGES, MATRIX) and naming.tells)
    has_rival = any(other.kind == block.kind and not other.grid.is_hidden for other in others)
    is_spare = has_rival or block.kind in (*CHANGES, MATRIX)
    if naming.is_stated:
        return None
    if block.grid.is_hidden and (has_rival or not is_named):
        return "it is hidden"
    if naming.is_results and is_spare and not all(other.naming.is_results for other in found):
        return "its name says that it holds results"
    if naming.is_old and is_spare and not is_named and block.kind != "history" and block.is_alone:
        return "its name says that it is no current input"
    values = [column for key, column in block.columns.items() if COLUMNS[block.kind][key].kind == "number"]
    if _describes_products(block):
        return "it only describes products"
    is_vague = [squashed(block.header(column)) in VAGUE_COSTS for column in values] == [True]
    if is_vague and not is_named and block.kind in CHANGES:
        return "neither its name nor its header says that these costs are inputs, and per unit"
    return None


def _describes_products(block: Block) -> bool:
    """In a list of products, a volume or a cost is that of a piece, and no demand or cost of transport."""
    is_by_product = [key for key, column in block.columns.items() if block.is_name(column)] == ["commodity"]
    has_terms = "unmet_penalty" in block.columns or any(
        "demand" in squashed(each.full) for each in block.headers.values()
    )
    return (
        block.kind == "costs" and is_by_product and block.naming == Naming(("commodities",)) and not has_terms
    )


def _promote_lane_costs(blocks: list[Block]) -> None:
    """With no other table of edges, one that is named for their costs is the one."""
    for block in blocks:
        is_by_ends = block.kind == "costs" and {"source", "target"} <= block.columns.keys()
        if is_by_ends and "commodity" not in block.columns and "fixed_cost" in block.columns:
            block.kind, block.columns = "edges", columns_of(block.headers, "edges")
            return


def _demote_dated_demand(block: Block) -> None:
    """On a sheet of demand, a date is only a label unless something is demanded in two periods."""
    if block.kind == "history" and "period" in block.columns and block.naming.kinds[:1] == ("commodities",):
        columns = [at for key, at in block.columns.items() if key != "period" and block.is_name(at)]
        is_once_each = len({tuple(map(cells.get, columns)) for _, cells in block.rows}) == len(block.rows)
        if is_once_each and "destination" in (own := columns_of(block.headers, "commodities")):
            block.kind, block.columns = "commodities", own


def _account_for(block: Block, blocks: list[Block], report: Report) -> None:
    naming = block.naming
    if block.grid.is_hidden:
        report.warn(f"{block.place} is hidden, and was read all the same.")
    if naming.is_stated or block.kind == MATRIX:
        return
    if block.kind in _ONE_SOURCE and _is_set_aside(block):
        cause = f"stands under {shown(block.title)}, and may not be meant for use"
        report.doubt(
            block.place, f"{cause} (--map {quoted(f'{block.title}={block.kind}')} reads it)", block.selector
        )
        return
    if (
        block.kind == "edges"
        and "existing" in words(block.name)
        and block.columns.keys().isdisjoint(("status", "required"))
    ):
        fixed = block.cells(block.columns.get("fixed_cost", -1))
        if any(label(cell) != "0" for cell in fixed):
            report.warn(f"{block.place}: a design may drop these, unless a status says required.")
    is_named = block.kind in naming.kinds or (
        naming.tells and block.kind in (*CHANGES, "edges") and block.is_alone
    )
    rivals = [
        other
        for other in blocks
        if other.kind == block.kind and other.grid is not block.grid and other.kind in other.naming.kinds
    ]
    is_old = naming.is_old and not all(other.naming.is_old for other in blocks)
    is_doubtful = block.kind in _ONE_SOURCE and (is_old or not is_named)
    is_ruled_out = block.kind in (*_ONE_SOURCE, "nodes") and RULED_OUT.search(block.grid.name)
    if rivals and (is_doubtful or is_ruled_out):
        cause = f"looks like {block.kind}, but so does {rivals[0].place}; it may add to them, or not"
        report.doubt(block.place, cause, block.selector if block.is_alone else block.grid.name, [block.kind])
    elif not is_named:
        report.warn(f"{block.place} was read as {block.kind}, going by its columns alone.")


def _is_set_aside(block: Block) -> bool:
    return not block.is_alone and bool(RULED_OUT.search(block.title) or naming_of(block.title).is_old)


def account_for_tableless(grids: Iterable[Grid], blocks: list[Block], guide: Guide, report: Report) -> None:
    """A sheet that holds no table is refused if its name promises one."""
    for grid in grids:
        rows = [cells for cells in grid.rows.values() if cells]
        naming = guide.naming(grid) or naming_of(grid.own_name)
        kind = next(iter(naming.kinds), None)
        has_numbers = any(is_numeric(cell) for cells in rows for cell in cells.values())
        is_master = "product" in squashed(grid.name) and any(block.kind != "edges" for block in blocks)
        is_spare = grid.is_hidden or naming.is_results or is_master or "assumptions" in words(grid.name)
        if not rows:
            if grid.sheet is None:
                report.warn(f"{grid.place} is empty.")
        elif kind and (naming.is_stated or (not is_spare and (has_numbers or kind in ("edges", "nodes")))):
            _refuse_header(grid, kind, report)
        else:
            report.warn(f"{grid.place} was not read: it holds no table that is known.")
            if has_numbers:
                report.unread.append(grid.name)


def _refuse_header(grid: Grid, kind: str, report: Report) -> None:
    heads = {
        line: {column: Header(label(cell)) for column, cell in grid.rows[line].items()}
        for line in sorted(grid.rows)[:_HEADER_SEARCH_ROWS]
    }
    line = max(heads, key=lambda each: (len(columns_of(heads[each], kind)), len(heads[each]) > 1))
    known = columns_of(heads[line], kind)
    lacking = min((needed - known.keys() for needed in NEEDS[kind]), key=len)
    missing = sorted(lacking) or ["a column of values"]
    unknown = [header.text for column, header in heads[line].items() if column not in known.values()]
    for text in unknown[:20]:
        report.offer(f"{grid.name}!{text}", [key for key in COLUMNS[kind] if key not in known])
    cause = f"the header lacks {' and '.join(missing)}"
    if unknown and missing[0] in COLUMNS[kind]:
        example = quoted(f"{unknown[0][:60]}={missing[0]}")
        cause += f". If one of {listed(unknown)} is meant, say so as in --map {example}"
    report.doubt(grid.row_place(line), cause, grid.name)
