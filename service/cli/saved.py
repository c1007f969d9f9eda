"""Reading what an earlier command has saved."""

from pathlib import Path
from typing import Any

from marshmallow import EXCLUDE, ValidationError

from service.api.schemas.solutions import SolutionSchema
from solver.analysis.results import is_about_today
from solver.formats.document import Document
from solver.formats.errors import InputError
from solver.formats.json_text import parse_json
from solver.formats.schema_faults import schema_faults

DESIGN_KEYS = ("design", "sites", "modules")
_FIGURES = ("objective", "fixed_cost", "closing_cost", "expected_routing_cost", "risk", "costs", "scenarios")
_COMPARED = (*DESIGN_KEYS, *_FIGURES, "risk_weight", "risk_measure", "cvar_level")


def read_json(path: Path) -> Any:
    try:
        return parse_json(path.read_bytes())
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_solution(path: Path, keys: tuple[str, ...] = _COMPARED) -> Document:
    """These parts of a saved solution, or of the solution in a saved result. An old one lacks some."""
    document = read_json(path)
    if isinstance(document, dict) and "kind" in document:
        document = document.get("solution")
    if not isinstance(document, dict) or document.get("design") is None:
        raise InputError(f"{path}: holds no design; save one with `hedgenet solve FILE --export {path.name}`")
    schema = SolutionSchema(only=keys, unknown=EXCLUDE)
    try:
        solution: Document = schema.load(document)
    except ValidationError as error:
        pointer, cause = next(schema_faults(error.messages, schema))
        raise InputError(f"{path}: {pointer}: {cause}") from None
    return solution


def holds_today(path: Path) -> bool:
    """Whether it is the saved result of a question about today's network."""
    document = read_json(path)
    return "kind" in document and is_about_today(document)


def read_design(path: Path) -> Document:
    """`design`, `sites` and `modules`; the last two are None where the solution has none."""
    return dict.fromkeys(DESIGN_KEYS) | read_solution(path, DESIGN_KEYS)
