"""What each header means, and which table a row of them is."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from solver.formats.sheets.hints import Target
from solver.formats.sheets.language.measures import Measure, is_unit, measure_of, without_unit
from solver.formats.sheets.language.naming import Naming
from solver.formats.sheets.language.periods import is_period
from solver.formats.sheets.language.vocabulary import (
    COLUMNS,
    DECLARED,
    HEADER_NAMES,
    MAX_HEADER_LENGTH,
    VALUES,
)
from solver.formats.sheets.language.words import TIER_WORDS, squashed, words

VAGUE_COSTS = ("cost", "costs")
_MEANS = (["mean"], ["average"], ["avg"])
# The sets of columns that make a table, any one of which will do. The first kind wins a tie.
NEEDS: dict[str, tuple[set[str], ...]] = {
    "settings": ({"setting", "value"},),
    "edges": ({"source", "target"},),
    "nodes": ({"id"}, {"x", "y"}),
    "commodities": ({"origin", "destination"}, {"destination", "demand"}, {"destination", "product"}),
    "scenarios": ({"id"},),
    "overrides": ({"scenario"},),
    "costs": ({"edge"}, {"source", "target"}, {"node"}, {"commodity"}, {"supply"}),
    "history": ({"commodity"}, {"node"}, {"target"}),
    "supplies": ({"node"},),
    "modules": ({"capacity", "cost"},),
}
NEEDS |= {
    kind: ({key for key, column in DECLARED[kind].items() if column.field.required},)
    for kind in COLUMNS
    if kind not in NEEDS
}
# Without a telling name, these are taken only with a column that no other table has.
_MARKS = {
    "scenarios": {"probability"},
    "supplies": {"product"},
    "modules": {"id", "max_count"},
    "rules": {"sum"},
    "outages": {"probability"},
    "together": set(),
}


@dataclass(frozen=True)
class Header:
    text: str
    upper: str = ""  # the cell above it, in a header of two rows
    target: Target | None = None
    is_ignored: bool = False

    @property
    def full(self) -> str:
        return f"{self.upper} {self.text}".strip()


@dataclass(frozen=True)
class Meaning:
    key: str
    rank: int  # among the column's names; lower is better
    measure: Measure = Measure()  # noqa: RUF009 (it is frozen)


def value_key(text: str) -> str | None:
    """The amount that a text names, such as demand or capacity."""
    meanings = (meaning_in(text[:MAX_HEADER_LENGTH], kind) for kind in ("overrides", "costs"))
    return next((meaning.key for meaning in meanings if meaning and meaning.key in VALUES), None)


@lru_cache(maxsize=2**14)
def meaning_of(header: Header, kind: str) -> Meaning | None:
    if header.is_ignored or len(header.full) > MAX_HEADER_LENGTH:
        return None
    if header.target:
        found = None if header.target.axis else HEADER_NAMES[kind].get(squashed(header.target.key))
        return (
            Meaning(found[0], -1, Measure(is_percent="%" in header.full and header.target.factor == 1))
            if found
            else None
        )
    text, upper = header.text, header.upper
    forms = (
        [f"{text} {upper}", header.full, *([f"{upper} ({text})"] * is_unit(text)), text] if upper else [text]
    )
    return next(filter(None, (meaning_in(form, kind) for form in forms)), None)


def meaning_in(text: str, kind: str) -> Meaning | None:
    names = HEADER_NAMES[kind]
    if (found := names.get(squashed(text))) and squashed(text) not in VAGUE_COSTS and found[0] != "deviation":
        measure = measure_of(text)
        return Meaning(*found, Measure(currency=measure.currency, is_percent=measure.is_percent))
    for form, measure in without_unit(text):
        if not (found := names.get(form)):
            continue
        key, rank = found
        if measure.length and key in ("unit_cost", "fixed_cost"):
            key = "cost_per_km" if key == "unit_cost" else "fixed_cost_per_km"
        if key == "deviation" and measure.is_percent:
            key = "spread"
        is_vague = form in VAGUE_COSTS and key == "unit_cost" and bool(measure.period or kind == "nodes")
        is_vague |= form in ("opex", "rate") and key == "unit_cost" and bool(measure.period)
        if key not in COLUMNS[kind] or (is_vague and not (measure.flow or "unit" in text.casefold())):
            return None
        return Meaning(key, rank + 1000 * (form != squashed(text)), measure)
    return None


def columns_of(headers: Mapping[int, Header], kind: str) -> dict[str, int]:
    """Each key's column: of several, the one with the best name."""
    found = [(meaning, at) for at, header in headers.items() if (meaning := meaning_of(header, kind))]
    columns = {each.key: at for each, at in sorted(found, key=lambda pair: (-pair[0].rank, -pair[1]))}
    if {"source", "target"} <= COLUMNS[kind].keys() - columns.keys():
        tiers = {
            TIER_WORDS[word]: at
            for at, header in reversed(list(headers.items()))
            if not header.is_ignored and (word := _place_noun(header.text))
        }
        if len(tiers) == 2:  # such as Warehouse and Customer
            columns = {key: at for key, at in columns.items() if at not in tiers.values()}
            columns |= {"source": tiers[min(tiers)], "target": tiers[max(tiers)]}
    if "deviation" in columns:
        _adjust_for_deviation(columns, headers)
    if kind == "nodes":
        _adjust_for_nodes(columns, headers)
    return dict(sorted(columns.items(), key=lambda pair: pair[1]))


def _adjust_for_deviation(columns: dict[str, int], headers: Mapping[int, Header]) -> None:
    """Beside a standard deviation, a mean is the demand. With no demand, SD may be anything."""
    for at, header in headers.items():
        is_mean = words(header.text)[:1] in _MEANS and is_unit(header.text)
        if is_mean and not (header.is_ignored or header.target):
            columns.setdefault("demand", at)
    if "demand" not in columns or "spread" in columns:
        del columns["deviation"]


def _adjust_for_nodes(columns: dict[str, int], headers: Mapping[int, Header]) -> None:
    if "id" not in columns and {"x", "y"} <= columns.keys():  # places have names, whatever heads them
        first = min(headers)
        if first not in columns.values() and not (headers[first].is_ignored or headers[first].target):
            columns["id"] = first
    if "id" in columns and not headers[columns["id"]].target:  # a customer's row may name its warehouse too
        nouns = {at: _place_noun(each.text) for at, each in headers.items() if not each.is_ignored}
        tiers = {at: TIER_WORDS[noun] for at, noun in nouns.items() if noun}
        if columns["id"] in tiers and tiers[min(tiers)] != tiers[columns["id"]]:
            columns["id"] = min(tiers)
    if "demand" in columns and "id" in columns:  # a warehouse's volume is no demand
        header, noun = headers[columns["demand"]], _place_noun(headers[columns["id"]].text)
        is_site = "fixed_cost" in columns or TIER_WORDS.get(noun or "customer") != TIER_WORDS["customer"]
        if is_site and not header.target and "demand" not in squashed(header.full):
            del columns["demand"]


def _place_noun(text: str) -> str | None:
    noun, *rest = words(text[:MAX_HEADER_LENGTH]) or [""]
    return noun if noun in TIER_WORDS and rest in ([], ["id"], ["name"], ["code"]) else None


def classify(
    headers: Mapping[int, Header], naming: Naming, is_first: bool
) -> tuple[str, dict[str, int]] | None:
    """The table that explains most of the headers. A sheet's name counts most for its first table."""
    fitting = {}
    has_periods = sum(is_period(header.text) and not header.is_ignored for header in headers.values()) > 1
    for kind, needs in NEEDS.items():
        columns = columns_of(headers, kind)
        if any(needed <= columns.keys() for needed in needs) and _is_plausible(
            kind, columns, naming, has_periods
        ):
            fitting[kind] = columns
    if "overrides" in fitting:  # a column of scenarios is never a mere label
        fitting = {kind: fitting[kind] for kind in ("scenarios", "overrides") if kind in fitting}
    elif "period" in fitting.get("history", ()) and "x" not in fitting.get("nodes", ()):
        return "history", fitting["history"]

    def score(kind: str) -> float:
        is_loose = not is_first or kind in ("scenarios", "costs", "history")
        bonus = 100 if naming.is_stated and is_first else 0.5 if is_loose else 1.5
        return len(fitting[kind]) + (kind == "history") + bonus * (kind in naming.kinds)

    best = max(fitting, key=score, default=None)
    return (best, fitting[best]) if best else None


def _is_plausible(kind: str, columns: dict[str, int], naming: Naming, has_periods: bool) -> bool:
    values = [key for key in columns if COLUMNS[kind][key].kind == "number"]
    if kind == "history":
        return {"period", "demand"} <= columns.keys() or (
            has_periods and not values and naming.topic in (None, "demand")
        )
    if kind == "costs":
        return bool(values) or (len(columns) > 1 and bool(naming.topic))
    if kind in naming.kinds:
        return bool(columns)
    if kind in _MARKS:
        return len(columns) > 1 and not _MARKS[kind].isdisjoint(columns)
    return len(columns) > 1 and (kind != "nodes" or bool(values))
