"""A solution to a file, in the format that its extension names."""

import errno
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from solver.formats.geojson import node_positions, to_geojson
from solver.formats.json_text import write_json
from solver.formats.saving import save
from solver.formats.solution_tables import Record, solution_tables
from solver.formats.table import check_folder, table_suffix, write_tables


def is_report(path: Path) -> bool:
    return path.suffix.lower() in (".html", ".htm")


def check_export(path: Path, instance: Record) -> None:
    """Refuse an export that is bound to fail, before time is spent on solving."""
    if path.suffix.lower() == ".geojson":
        node_positions(instance)
    elif path.suffix.lower() != ".json" and not is_report(path) and not table_suffix(path):
        check_folder(solution_tables({}), path)
    if not path.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, "No such folder", str(path.parent))
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))


def export_solution(
    path: Path, solution: Record, flows: Sequence[Record], instance: Record, **additions: Any
) -> None:
    """`additions` are those of `to_report`, and count for a report only."""
    if is_report(path):
        from solver.formats.report import to_report  # loads SciPy and Jinja

        save(path, to_report(solution, flows, instance, **additions))
    elif path.suffix.lower() == ".geojson":
        save(path, to_geojson(solution, flows, instance))
    elif path.suffix.lower() == ".json":
        save(path, write_json({**solution, "flows": list(flows)}))
    else:
        write_tables(solution_tables(solution, flows, instance), path)
