"""From grids to an instance. Every filled cell is read, or is named in a warning or a fault."""

from collections.abc import Iterable

from solver.formats.errors import Fault, InputError, LimitError, UnreadableError, listed
from solver.formats.limits import Limits
from solver.formats.sheets.building.builder import Builder
from solver.formats.sheets.grids.grid import Grid
from solver.formats.sheets.hints import NO_HINTS, Guide, Hints
from solver.formats.sheets.language.vocabulary import GUIDE
from solver.formats.sheets.layout.block import Block
from solver.formats.sheets.layout.choosing import account_for_tableless, chosen
from solver.formats.sheets.layout.columns import check_columns
from solver.formats.sheets.layout.leftovers import account_for_rest
from solver.formats.sheets.layout.loading import Loader, check_sizes
from solver.formats.sheets.layout.reshaping import reshaped
from solver.formats.sheets.report import MissingTableError, Report, TablesError
from solver.formats.sheets.summary import Read, of_tables


def load_grids(
    grids: Iterable[Grid], limits: Limits, hints: Hints = NO_HINTS, warnings: Iterable[str] = ()
) -> Read:
    report = Report()
    try:
        blocks = _find_tables(grids, limits, Guide(hints), report)
        loaded = Builder(blocks, limits, report).build(hints.settings)
    except LimitError as error:
        raise LimitError(Fault("", fault.detail) for fault in error.faults) from None
    except (UnreadableError, TablesError):
        raise
    except InputError as error:  # until here, a fault's place stands in for its pointer
        raise TablesError((Fault("", str(fault)) for fault in error.faults), list(report.doubts)) from None
    ignored = [f"Left out as asked: {listed(hints.ignore, 10)}."] if hints.ignore else []
    return Read.of(
        loaded, [*of_tables(blocks), *ignored, *report.understood], [*warnings, *report.warnings()]
    )


def _find_tables(grids: Iterable[Grid], limits: Limits, guide: Guide, report: Report) -> list[Block]:
    loader = Loader(limits, guide)
    wanted = (grid for grid in grids if not guide.ignores(grid) and grid.name.removesuffix(".csv") != GUIDE)
    found = {grid: loader.tables(grid) for grid in wanted}
    blocks = chosen([block for own in found.values() for block in own], report)
    check_sizes(blocks, limits)
    account_for_tableless((grid for grid, own in found.items() if not own), blocks, guide, report)
    if unused := guide.unused():
        names = listed([grid.name for grid in found], 10)
        raise MissingTableError(
            Fault("", f"{hint} matches no sheet, file, column or cell of {names}") for hint in unused
        )
    report.faults.raise_any()
    shaped = list(reshaped(blocks, report))
    for block in shaped:
        check_columns(block, report)
    for grid, own in found.items():
        read = [block for block in own if block in blocks]
        if own and (read or not any(block.rows for block in own)):
            account_for_rest(grid, own, read, report)
    return shaped
