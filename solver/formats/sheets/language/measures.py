"""The unit in a header, such as the k€ per year of "Annual fixed cost (k€)"."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from solver.formats.sheets.language.words import by_word
from solver.formats.sheets.numbers import CODES, CURRENCY, currency_in

_PERIODS = by_word(
    {
        "year": "year yr y a pa annum annual yearly",
        "quarter": "quarter quarterly",
        "month": "month mo mth monthly",
        "week": "week wk weekly",
        "day": "day d daily",
    }
)
# Units that a cost or a capacity may be in though the demand is not.
LOADS = ("truck", "truckload", "load", "trip", "container", "wagon", "shipment", "delivery", "vehicle")
NOT_PER_UNIT = re.compile(rf"\b(per ({'|'.join(LOADS)})|flat|lump sum|total costs?)\b", re.IGNORECASE)
_FLOWS = by_word(
    {
        "t": "t ton tons tonne tonnes",
        "kt": "kt",
        "kg": "kg kgs",
        "lb": "lb lbs",
        "m³": "m3 m³ cbm",
        "litres": "l litre litres liter liters",
        "pallets": "pallet pallets plt pal",
        "cases": "cases",
        "TEU": "teu",
        "Mbit/s": "mbps mbit",
        "Gbit/s": "gbps gbit",
        "Tbit/s": "tbps tbit",
        **{f"{load}s": f"{load} {load}s" for load in LOADS},
        "MW": "mw",
        "MWh": "mwh",
        "": "unit units piece pieces pcs",
    }
)
_LENGTHS = by_word({"km": "km tkm kilometre kilometres kilometer kilometers", "miles": "mi mile miles"})
_SCALES = by_word(
    {
        1e3: "k 000 000s 1000 1000s x1000 thousand thousands tsd",
        1e6: "m mm mn mio million millions",
        1e9: "bn billion",
    }
)
# Beside a number in a cell. A bare m or B is a length or a byte, unless the number is money.
_MULTIPLES = by_word(
    {
        1e3: "k 000 000s thousand thousands tsd tausend tys",
        1e5: "lakh lakhs",
        1e6: "M MM mn mio mill mln million millions millionen",
        1e7: "Cr crore crores",
        1e9: "bn mrd mld billion billions milliarden",
    }
)
_OF_MONEY = {"m": 1e6, "mm": 1e6, "b": 1e9, "md": 1e9, "mds": 1e9}
_MYRIADS = {"百万": 1e6, "千万": 1e7, "千": 1e3, "万": 1e4, "萬": 1e4, "億": 1e8, "亿": 1e8}
_PREFIX = re.compile(rf"(?<![^\W\d])[kKmMtT](?=[€$£¥]|(?:{'|'.join(CODES)}|Euro?|kr|zł|Kč|TEU)\b)")
# Metric tons, and Mexico's moneda nacional.
_NO_MILLION = re.compile(r"\bM(?:[./] ?[TN]|N)\b")
_FILLERS = {"in", "per", "of", "s", "p", "pct", "percent", "deg", "degrees", "avg", "average", "mean"}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_SCALED_CODE = re.compile(r"\b([kKmMT])(?=(?:EUR|USD|GBP|CHF)\b)")


@dataclass(frozen=True)
class Measure:
    currency: str | None = None
    flow: str | None = None
    length: str | None = None
    period: str | None = None
    scale: float = 1
    is_percent: bool = False
    unknown: str = ""  # the words in brackets that are no unit


def _tokens(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", CURRENCY.sub(" ", _spaced(text)).casefold())


def _spaced(text: str) -> str:
    return _SCALED_CODE.sub(lambda scale: "k " if scale[1] == "T" else f"{scale[1]} ", text.replace("_", " "))


def _is_unit_word(word: str) -> bool:
    return any(word in known for known in (_PERIODS, _FLOWS, _LENGTHS, _SCALES, _FILLERS)) or bool(
        currency_in(word.upper())
    )


def is_unit(text: str) -> bool:
    return len(text) < 40 and (bool(_BRACKETS.fullmatch(text)) or all(map(_is_unit_word, _tokens(text))))


@lru_cache(maxsize=2**12)
def without_unit(header: str) -> tuple[tuple[str, Measure], ...]:
    """Ever shorter forms of a header, squashed, each with the unit that was cut off it."""
    bracketed = [word for inside in _BRACKETS.findall(header) for word in _tokens(inside)]
    words = _tokens(_BRACKETS.sub(" ", header))
    forms = []
    for start in range(min(3, len(words))):
        if start and not (len(words[start - 1]) > 2 and words[start - 1] in (*_PERIODS, *_FILLERS)):
            break
        for end in range(len(words), start, -1):
            unit = [*words[:start], *words[end:], *bracketed]
            forms.append(("".join(words[start:end]), _measure(header, unit)))
            if not _is_unit_word(words[end - 1]):
                break
    return tuple(forms)


@lru_cache(maxsize=2**12)
def multiple_in(unit: str, is_money: bool) -> float | None:
    """The thousand that the k€ or TEUR beside a number names. There is none in km, kg or €/m."""
    unit = re.split(r"/|\b(?:per|pro|je|par|p)\b", _NO_MILLION.sub(" ", unit[:100]))[0]
    if myriad := next((value for sign, value in _MYRIADS.items() if unit.startswith(sign)), None):
        return myriad
    if prefix := _PREFIX.search(unit):
        return 1e6 if prefix[0] in "mM" else 1e3
    known = _MULTIPLES | _OF_MONEY if is_money or currency_in(unit) else _MULTIPLES
    words = re.findall(r"[^\W_]+", CURRENCY.sub(" ", unit))
    return next(filter(None, (known.get(word) or known.get(word.casefold()) for word in words)), None)


@lru_cache(maxsize=2**12)
def measure_beside(unit: str, is_money: bool) -> Measure:
    """Of the text beside a number, less the multiple that it names."""
    words = _tokens(_PREFIX.sub("", unit[:100], count=1))
    if multiple_in(unit, is_money) and not _PREFIX.search(unit):
        words = [word for word in words if not multiple_in(word.capitalize(), is_money=True)]
    unknown = " ".join(word for word in words if word in _SCALES or not _is_unit_word(word))
    return replace(_measure(unit, words), scale=1, is_percent=False, unknown=unknown)


def measure_of(text: str) -> Measure:
    return _measure(text, _tokens(text))


def _measure(text: str, unit: list[str]) -> Measure:
    def first(known: dict[str, str]) -> str | None:
        return next((known[word] for word in unit if known.get(word)), None)

    return Measure(
        currency=currency_in(_spaced(text)) or currency_in(" ".join(unit).upper()),
        flow=first(_FLOWS),
        length=first(_LENGTHS),
        period=first(_PERIODS),
        scale=next((_SCALES[word] for word in unit if word in _SCALES), 1),
        unknown=" ".join(word for word in unit if not _is_unit_word(word)),
        is_percent="%" in text or not {"pct", "percent"}.isdisjoint(unit),
    )
