"""What the name of a sheet or file, or the title above a table, says about its content."""

import re
from dataclasses import dataclass

from solver.formats.schema import TABLES
from solver.formats.sheets.language.vocabulary import COLUMNS
from solver.formats.sheets.language.words import TIER_WORDS, by_word, singular, words

_TOPICS = by_word(
    {
        "demand": "demand traffic od volume forecast order history sale shipment",
        "unit_cost": "cost rate tariff price opex",
        "fixed_cost": "capex",
        "capacity": "capacity bandwidth",
        "distance": "distance km",
        "availability": "availability",
    }
)
_KINDS = {
    **{
        singular(word): (name,)
        for name, table in TABLES.items()
        for word in table.synonyms
        if name in COLUMNS
    },
    **{singular(name): (name,) for name in COLUMNS},
    **dict.fromkeys(TIER_WORDS, ("nodes",)),
    **dict.fromkeys(("lane", "route", "connection", "inbound", "outbound"), ("edges",)),
    **{
        word: ("costs",) if topic != "demand" else ("commodities", "costs") for word, topic in _TOPICS.items()
    },
    **dict.fromkeys(("order", "history", "sale", "shipment"), ("history", "commodities")),
    **dict.fromkeys(("assumption", "config"), ("settings",)),
}
_RESULTS = re.compile(r"\b(results?|outputs?|solutions?|summary|pivot|kpis?|dashboard|ergebnis(se)?)\b")
_OLD = re.compile(r"\b(old|backup|bak|archived?|copy|draft|previous|prior|last year|actuals?|report)\b")
# A matrix in these cannot be taken for kilometres or money.
_TIME = re.compile(r"\b(times?|hours?|days?|minutes)\b")
_MILES = re.compile(r"\b(miles?|mi)\b")


@dataclass(frozen=True)
class Naming:
    kinds: tuple[str, ...] = ()  # the tables that it may be
    topic: str | None = None  # what the numbers of a matrix are
    is_results: bool = False
    is_old: bool = False
    is_stated: bool = False  # by --map, and not guessed

    @property
    def tells(self) -> bool:
        return bool(self.kinds or self.topic)


def naming_of(name: str) -> Naming:
    """The last telling word decides, since a file's name often starts with that of its workbook."""
    parts = words(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[A-Za-z])(?=\d)", " ", name[:200]))
    text, nouns = " ".join(parts), [singular(part) for part in reversed(parts)]
    topic = next((_TOPICS[noun] for noun in nouns if noun in _TOPICS), None)
    is_of_distances = topic == "distance" and {"cost", "rate"}.isdisjoint(nouns)
    if topic == "unit_cost" and {"fixed", "build", "setup", "opening"} & set(parts):
        topic = "fixed_cost"
    elif topic in ("unit_cost", "distance") and {"km"} < set(nouns) and {"cost", "rate"} & set(nouns):
        topic = "cost_per_km"
    elif topic != "demand" and (_TIME.search(text) or (_MILES.search(text) and not is_of_distances)):
        topic = None
    kinds = next((_KINDS[noun] for noun in nouns if noun in _KINDS), ())
    return Naming(kinds, topic, bool(_RESULTS.search(text)), bool(_OLD.search(text)))


def stated_naming(target: str) -> Naming | None:
    """What --map may call a sheet: a table, or the value that its matrix holds."""
    if target in COLUMNS:
        return Naming((target,), naming_of(target).topic, is_stated=True)
    if target in COLUMNS["costs"] and COLUMNS["costs"][target].kind == "number":
        return Naming(("commodities" if target == "demand" else "costs",), target, is_stated=True)
    return None
