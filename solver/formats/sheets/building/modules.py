"""The rows of the table of modules, each put on the edges or nodes that it names."""

from solver.formats.document import Document
from solver.formats.selections import is_site
from solver.formats.sheets.building.draft import Draft, record_of
from solver.formats.sheets.building.finding import Finder
from solver.formats.sheets.language.words import UNLIMITED
from solver.formats.sheets.layout.block import Row

_CELLS_EACH = 20  # the memory of a module that `all` repeats
_OWNERS = ("edge", "node", "source", "target")


def add_modules(rows: list[Row], draft: Draft) -> None:
    finder, count = Finder(draft), 0
    sites = list(filter(is_site, draft.tables["nodes"]))
    for row in rows:
        module = {
            key: value
            for key, value in record_of(row, "modules").items()
            if (key, value) != ("max_count", UNLIMITED)
        }
        if "id" not in row.columns:
            module = {"id": str(module.get("capacity")), **module}
        for owner in _owners(row, sites, finder, draft):
            if owner.get("capacity") == UNLIMITED:
                draft.report.refuse(row.place(), "stands on an edge or node whose capacity is unlimited")
            owner.setdefault("modules", []).append(own := dict(module))
            draft.rows[id(own)] = row
            count += 1
        draft.limits.check("max_cells", _CELLS_EACH * count, "cells' worth of modules or more")


def _owners(row: Row, sites: list[Document], finder: Finder, draft: Draft) -> list[Document]:
    """An id; `all`, for every edge or every site; or a group."""
    values, edges = row.values, draft.tables["edges"]
    if None in (values.get(key, "") for key in _OWNERS):
        return []
    if row.columns.keys().isdisjoint(_OWNERS) and not sites:
        if not row.block.remarks:
            row.block.remarks.append("each on every edge")
        return edges
    if ("node" in values) == ("edge" in values or "source" in values):
        draft.report.refuse(
            row.place(), "needs either an edge or a node to stand on; `all` is every edge, or every site"
        )
        return []
    name = values.get("node", values.get("edge"))
    if "node" not in values:
        found = finder.edges(values) or (
            [] if draft.document.get("directed") else finder.edges(values, backwards=True)
        )
    elif name in finder.by_id["node"]:
        found = [finder.by_id["node"][name]]
    else:
        found = [node for node in draft.tables["nodes"] if node.get("group") == name]
    if not found and str(name).casefold() == "all":
        found = sites if "node" in values else edges
    if not found:
        finder.refuse_unknown(row, "edge or node")
    return found
