"""Columns that are added up or compared must be in the same units."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from solver.formats.errors import listed, shown
from solver.formats.sheets.grids.grid import Styled
from solver.formats.sheets.language.measures import LOADS, NOT_PER_UNIT, Measure, measure_of
from solver.formats.sheets.language.periods import is_period
from solver.formats.sheets.layout.block import MATRIX, Block
from solver.formats.sheets.layout.cell_units import with_formats
from solver.formats.sheets.layout.multiples import is_money, own_factor
from solver.formats.sheets.numbers import currency_in, is_numeric
from solver.formats.sheets.report import Report, quoted

_FLOWS = ("capacity", "demand", "deviation", "supply")
_LENGTHS = ("distance", "max_km")
_KM_IN_A_MILE = 1.609344
_IN_A_YEAR = {"year": 1, "quarter": 4, "month": 12, "week": 52, "day": 365}


@dataclass(frozen=True)
class _Amounts:
    block: Block
    key: str
    column: int
    measure: Measure

    def __str__(self) -> str:
        return f"{shown(self.block.header(self.column))} in {self.block.name}"

    @property
    def is_money(self) -> bool:
        return is_money(self.key)

    @property
    def is_stated(self) -> bool:
        return self.block.headers[self.column].target is not None

    @property
    def is_scaled_by_cells(self) -> bool:
        return all(own_factor(cell, self.key) for cell in self.block.cells(self.column) if is_numeric(cell))

    @property
    def names_unit(self) -> bool:
        """In its header, or in its cells."""
        if self.is_money:
            return bool(self.measure.currency) or any(map(_currency_of, self.block.cells(self.column)))
        return bool(self.measure.flow)

    def scale(self, factor: float) -> None:
        self.block.factors[self.column] = self.block.factors.get(self.column, 1) * factor

    def refuse(self, cause: str, factor: str, report: Report) -> None:
        mapping = f"{self.block.column_selector(self.column)}={self.key}*{factor}"
        way = f"give the factor that converts it, as in --map {quoted(mapping)}"
        report.refuse(self.block.grid.cell_place(self.block.line, self.column), f"{cause}; {way}")


def check_units(blocks: list[Block], has_horizon: bool, report: Report) -> None:
    for block in blocks:
        _check_basis_of_matrix(block, report)
    columns = [_with_unit_of_cells(each, report) for each in _amounts(blocks)]
    money = [each for each in columns if each.is_money]
    flows = [each for each in columns if each.key in _FLOWS]
    _check_currencies(money, report)
    _check_scales(money, flows, report)
    _check_alike([each for each in columns if each.measure.flow], "flow", report)
    _check_alike([each for each in flows if each.measure.period], "period", report)
    _check_alike([each for each in money if each.measure.period], "period", report)
    for each in columns:
        _check_unusual(each, flows, report)
        if each.measure.length == "miles":
            each.scale(_KM_IN_A_MILE if each.key in _LENGTHS else 1 / _KM_IN_A_MILE)
            report.warn(f"{each.block.place}: the miles of {each} were converted to kilometres.")
    paid, carried = (next((each for each in part if each.measure.period), None) for part in (money, flows))
    if paid and carried and paid.measure.period != carried.measure.period and not has_horizon:
        horizon = _IN_A_YEAR[carried.measure.period or ""] / _IN_A_YEAR[paid.measure.period or ""]
        cause = f"{paid} is per {paid.measure.period}, but {carried} is per {carried.measure.period}"
        report.ask_for("horizon")
        report.refuse(paid.block.place, f"{cause}; say how they compare with --setting horizon={horizon:.4g}")


def _amounts(blocks: list[Block]) -> Iterator[_Amounts]:
    for block in blocks:
        for column, header in block.headers.items():
            if header.target and header.target.factor != 1:
                block.factors[column] = header.target.factor
        for key, column in block.columns.items():
            if not block.is_name(column) and block.cells(column):
                yield _Amounts(block, key, column, block.measure(column))
        if block.kind == MATRIX and block.naming.topic:
            measure = measure_of(f"{block.grid.name} {block.title} {block.header(block.span.start)}")
            kept = Measure(
                currency=measure.currency, length=measure.length if measure.length == "miles" else None
            )
            yield from (_Amounts(block, block.naming.topic, column, kept) for column in block.spare)


def _with_unit_of_cells(each: _Amounts, report: Report) -> _Amounts:
    """A unit that number formats name counts as one in the header does, unless --map converts the column."""
    if each.column not in each.block.factors and (each.is_money or each.key in (*_FLOWS, *_LENGTHS)):
        return replace(each, measure=with_formats(each.measure, each.block, each.column, each.key, report))
    return each


def _check_basis_of_matrix(block: Block, report: Report) -> None:
    if block.kind == MATRIX and block.naming.topic == "unit_cost" and not block.naming.is_stated:
        name = f"{block.grid.own_name} {block.title} {block.header(block.span.start)}"
        if basis := NOT_PER_UNIT.search(name.replace("_", " ")):
            cause = f"says {shown(basis[0])}, but its costs would be paid for each unit of demand"
            report.doubt(
                block.place, cause, block.grid.name if block.is_alone else block.title, ["unit_cost"]
            )


def _check_currencies(money: list[_Amounts], report: Report) -> None:
    places: dict[str, str] = {}
    for each in money:
        if each.column in each.block.factors:
            continue
        if each.measure.currency:
            places.setdefault(each.measure.currency, each.block.grid.cell_place(each.block.line, each.column))
        for line, cells in each.block.rows:
            currency = _currency_of(cells.get(each.column))
            if currency and currency not in places:
                places[currency] = each.block.cell_place(line, each.column)
    if len(places) > 1:
        first, second, *_ = places.values()
        cause = f"the amounts are in several currencies ({listed(places)}), here and at {first}"
        report.refuse(second, f"{cause}; convert them to one")


def _currency_of(cell: object) -> str | None:
    if isinstance(cell, Styled):
        return cell.style.currency
    has_sign = isinstance(cell, str) and not (cell[0].isdigit() and cell[-1].isdigit())
    return currency_in(str(cell)) if has_sign else None


def _check_scales(money: list[_Amounts], flows: list[_Amounts], report: Report) -> None:
    """Thousands are multiplied out where every other column says that it is not in thousands."""
    for part in (money, flows):
        scaled = [each for each in part if each.measure.scale != 1]
        plain = [each for each in part if each.measure.scale == 1 and not each.is_stated]
        unclear = [each for each in plain if not each.names_unit] if scaled else []
        for each in scaled:
            factor = f"{each.measure.scale:.0f}"
            each.block.scales[each.column] = each.measure.scale
            each.scale(each.measure.scale)
            if each.is_scaled_by_cells:
                continue
            if unclear:
                each.refuse(f"{each} is in units of {factor}, and {unclear[0]} names no unit", factor, report)
            else:
                report.warn(f"{each.block.place}: {each} was multiplied by {factor}.")


def _check_unusual(each: _Amounts, flows: list[_Amounts], report: Report) -> None:
    flow, unknown = each.measure.flow, each.measure.unknown
    if (
        flow
        and flow[:-1] in LOADS
        and any(not (other.measure.flow or other.is_stated) for other in flows if other.key == "demand")
    ):
        each.refuse(f"{each} counts by {flow}, and the demand names no unit", "FACTOR", report)
    elif each.key == "demand" and each.measure.currency and each.block.kind != MATRIX:
        each.refuse(f"{each} is money, and no quantity", "FACTOR", report)
    elif any(word.isdigit() and not is_period(word) for word in unknown.split()):
        each.refuse(f"{each} seems to be scaled", "FACTOR", report)
    elif unknown and (each.is_money or each.key in (*_FLOWS, *_LENGTHS)):
        report.warn(f"{each.block.place}: nothing is converted for the {shown(unknown)} of {each}.")


def _check_alike(columns: list[_Amounts], aspect: str, report: Report) -> None:
    for each in columns[1:]:
        own, first = getattr(each.measure, aspect), getattr(columns[0].measure, aspect)
        if own != first:
            each.refuse(f"{each} counts by {own}, but {columns[0]} by {first}", "FACTOR", report)
