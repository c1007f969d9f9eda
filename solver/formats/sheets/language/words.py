"""What planners' words mean, outside the headers: names of sheets, totals, notes, yes and no."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import TypeVar

UNLIMITED = "unlimited"
NONE = "none"  # a blank that is meant
UNLIMITED_WORDS = {UNLIMITED, "inf", "infinite", "infinity", "∞", "no limit", "uncapacitated"}
# What a blank cell stands for, where a slip would change the answer.
BLANKS = {
    "unit_cost": "0, so that flow is free there",
    "capacity": "unlimited",
    "fixed_cost": "no site, but a node that is always open",
    "unmet_penalty": "demand that must be delivered in full",
    "demand": "no demand",
}
GAP_WORDS = {"-", "–", "—", "--", "x", "n/a", "na", "∞", "inf", NONE}  # in a matrix: no such pair

T = TypeVar("T")


def by_word(groups: Mapping[T, str]) -> dict[str, T]:
    return {word: meaning for meaning, text in groups.items() for word in text.split()}


FLAGS = by_word(
    {
        True: "true yes y x 1 on ✓ ✔ ja j oui si sí wahr vrai verdadero vero waar",
        False: "false no n 0 off ✗ ✘ nein non nee falsch faux falso onwaar",
    }
)
STATUS_WORDS = by_word(
    {
        "required": "existing built mandatory keep committed",
        "candidate": "optional new potential proposed",
        "forbidden": "inactive disabled excluded blocked unavailable",
    }
)
# Places by how early goods pass them.
TIER_WORDS = by_word(
    {
        0: "supplier vendor mine farm",
        1: "plant factory mill producer manufacturer refinery werk",
        2: "hub cdc",
        3: "warehouse depot dc rdc distribution fulfilment fulfillment facility lager",
        4: "crossdock satellite",
        5: "customer client store shop retailer market outlet kunde kunden",
    }
)
MODES: tuple[str, ...] = (
    "road",
    "truck",
    "rail",
    "train",
    "sea",
    "ship",
    "ocean",
    "barge",
    "air",
    "pipeline",
)
MODES += ("intermodal", "parcel", "ftl", "ltl", "fibre", "fiber", "microwave")
MODE_WORDS = {*MODES, "leased", "existing", "candidate", "new"}

_SUM = r"(grand |sub[- ]?)?(totals?|sum|summe|gesamt|gesamtsumme|zwischensumme|totale|totaal|somme|suma|σ|∑)"
TOTAL = re.compile(rf"{_SUM}\b.*|.* {_SUM}:?", re.IGNORECASE)
BARE_TOTAL = re.compile(
    rf"(.* )?{_SUM}( (demand|supply|capacity|costs?|volume|probability|all|of .*))?:?", re.IGNORECASE
)
STATISTIC = re.compile(r"(average|avg|mean|median|count|min|max|minimum|maximum|check)\b.*", re.IGNORECASE)
NOTE = re.compile(
    r"[*†]|# |\(\d\) |(notes?|sources?|nb|n\.b\.|comments?|remarks?|quelle|hinweis|(last )?updated)\s*:"
    r"|(prepared|exported|generated|printed|created|updated) (by|on|at|from)\b|as of\b|page \d+ of",
    re.IGNORECASE,
)
PROBABILITY = re.compile(
    r"(probability|probabilities|prob\.?|likelihood|weights?)( ?\(?%\)?)?:?", re.IGNORECASE
)
# In a title or a header: what follows may not be meant for use.
RULED_OUT = re.compile(
    r"\b(closed|closures?|outages?|failed|failures?|excluded|forbidden|blocked|inactive|unavailable|rejected"
    r"|discontinued|removed|obsolete|not (to be )?used?|no longer|don.t use)\b",
    re.IGNORECASE,
)
# Under any header: the row did not happen, or will not.
CALLED_OFF = re.compile(
    r"cancell?ed|void(ed)?|return(ed)?|rejected|deleted|storn(o|iert)|decommissioned|retired|discontinued",
    re.IGNORECASE,
)
# A header under which rows that are otherwise alike are versions of one, and do not add up.
VERSIONS = re.compile(
    r"\b(years?|fy|quarter|month|week|period|season|date|valid|effective|version|revision|variant|band|break)\b",
    re.IGNORECASE,
)
SCENARIO = re.compile(
    r"((very )?(low|high)|base(line)?|mid|medium|normal|usual|peak|best|worst|optimistic|pessimistic|"
    r"expected|most likely|likely|upside|downside|boom|recession|p\d\d)( case)?|(scenario|scen|case) .+"
    r"|.+ scenario|(scenario|s)\d+"
)


def words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.casefold())


@lru_cache(maxsize=2**14)
def squashed(name: str) -> str:
    return "".join(words(name))


def singular(word: str) -> str:
    return f"{word[:-3]}y" if word.endswith("ies") else word.removesuffix("s")


def is_scenario_name(name: str) -> bool:
    return bool(SCENARIO.fullmatch(" ".join(words(name))))


def likeness(name: str) -> str:
    """The same for ids that differ only in case, accents, leading zeros, spaces or punctuation."""
    bare = "".join(sign for sign in unicodedata.normalize("NFKD", name) if not unicodedata.combining(sign))
    parts = re.findall(r"\d+|[^\W\d_]+", bare.casefold())
    return "".join(f"<{part.lstrip('0')}>" if part.isdigit() else part for part in parts) or name
