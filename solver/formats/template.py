"""A template to fill in: a tiny instance, every table, and a guide to their columns."""

from collections.abc import Iterator
from pathlib import Path

from solver.formats.examples import example_document
from solver.formats.instance_tables import instance_tables
from solver.formats.sheets.language.vocabulary import DECLARED, GUIDE, SETTINGS
from solver.formats.table import Cell, Table, write_tables
from solver.formats.writing import check_holds_tables

_ADVICE = {
    "all": (
        "Replace the sample rows with your own. Only edges and commodities must be filled in.",
        "Delete any sheet or column that you do not need. Use one unit of money and one of flow throughout.",
        "A list of ids is one cell, with commas between them. A flag is TRUE or FALSE, or yes or no.",
    ),
    "nodes": ("Leave this table empty to take the nodes from the edges.",),
    "edges": ("Without the column fixed_cost, every edge is available.",),
    "overrides": (
        "What a scenario changes, one row each. Blank cells change nothing.",
        "For a demand, name the commodity. For a capacity, name the edge or the supply.",
        "For an availability from 0 to 1, name the edge or the node: 0 is an outage.",
        "For a cost, name the edge, and a commodity or product too if it applies to that one alone.",
    ),
    "costs": (
        "The own cost of a commodity or product on an edge or at a node, unless a scenario changes it.",
    ),
    "modules": ("Name the edge or the node that each stands on; all is every edge, or every site.",),
    "supplies": ("Where a product comes from, for the commodities that have a product and no origin.",),
    "rules": ("Budgets and counts that a design must keep.",),
    "together": ("Assets that are lost at once, beside the single losses of survive in the settings.",),
    "lanes": ("Edges to make from coordinates, between two groups of nodes.",),
    "history": ("Past demand. If no scenarios are listed, each period becomes one.",),
    "outages": ("Events that strike at random in the scenarios that are drawn, if none are listed.",),
}


def template_tables() -> list[Table]:
    tables = instance_tables(example_document("bakery"), every_setting=True)
    guide = [row for name in ("all", *(table.name for table in tables)) for row in _guide_rows(name)]
    return [Table(GUIDE, ("table", "column", "if blank", "how to fill it in"), guide), *tables]


def _guide_rows(table: str) -> Iterator[tuple[Cell, ...]]:
    yield from ((table, None, None, advice) for advice in _ADVICE.get(table, ()))
    for key, column in (SETTINGS if table == "settings" else DECLARED.get(table, {})).items():
        field = column.field
        choices = f" One of {', '.join(field.choices)}." if column.kind == "choice" else ""
        blank = "refused" if field.required else field.absent.replace("`", "") or None
        yield table, key, blank, field.description.replace("`", "") + choices


def write_template(path: Path) -> None:
    check_holds_tables(path)
    write_tables(template_tables(), path)
