"""Hints on files that are not tables. A JSON document with no edges can still get lanes by the kilometre."""

from typing import Any

from solver.formats.document import load_input, load_json
from solver.formats.errors import InputError
from solver.formats.fields import id_fault, id_text
from solver.formats.json_text import parse_json
from solver.formats.limits import Limits
from solver.formats.sheets.building.cells import CellReader
from solver.formats.sheets.building.draft import Draft
from solver.formats.sheets.building.records import name_supplies
from solver.formats.sheets.building.settings import read_settings
from solver.formats.sheets.building.tiers import add_tiers
from solver.formats.sheets.hints import Hints
from solver.formats.sheets.report import Report
from solver.formats.sheets.summary import Read
from solver.formats.text import decode

_HARMLESS = ("decimal", "cost_per_km")
_NAMES = ("id", "group", "destination", "product", "node")


def without_hints(hints: Hints) -> list[str]:
    """The warnings about hints that have nothing to act on."""
    if hints.map or hints.ignore or not set(hints.settings).issubset(_HARMLESS):
        raise InputError(
            "--map, --ignore and settings apply to workbooks and CSV files; change this file itself"
        )
    return [f"{name} was not used: the file needs none." for name in hints.settings]


def load_hinted_json(data: bytes, limits: Limits, encoding: str | None, hints: Hints) -> Read:
    report = Report()
    warnings: list[str] = []
    has_rate = "cost_per_km" in hints.settings and not (hints.map or hints.ignore)
    document: Any = parse_json(decode(data, warnings, encoding).encode(), limits) if has_rate else None
    if not _lacks_only_edges(document):
        return Read.of(load_json(data, limits, encoding), warnings=without_hints(hints))
    draft = Draft(limits, report)
    draft.document = document
    for kind in ("nodes", "commodities", "supplies"):
        for item in document.get(kind) or ():
            record = item if isinstance(item, dict) else {"id": item}
            draft.add(
                kind,
                {
                    key: id_text(value) if key in _NAMES else value
                    for key, value in record.items()
                    if value is not None
                },
            )
    read_settings([], hints.settings, CellReader(limits, report), draft)
    add_tiers(draft)
    name_supplies(draft)
    report.faults.raise_any()
    return Read.of(load_input(draft.finished(), limits), report.understood, warnings)


def _lacks_only_edges(document: Any) -> bool:
    """Any other flaw is left for the usual check to name."""
    if not isinstance(document, dict) or document.get("edges") or document.get("lanes"):
        return False
    parts = [document.get("nodes"), document.get("commodities"), document.get("supplies") or []]
    return all(isinstance(part, list) and all(map(_has_sound_names, part)) for part in parts)


def _has_sound_names(item: Any) -> bool:
    names = [item.get(key) for key in _NAMES] if isinstance(item, dict) else [item]
    return any(names) and not any(id_fault(name) for name in names if name is not None)
