"""A template to fill in: a tiny instance that uses every table, with a guide to the columns."""

from pathlib import Path

from solver.formats.examples import example_document
from solver.formats.instance_tables import instance_tables
from solver.formats.table import Table, write_tables
from solver.formats.writing import check_holds_tables

_GUIDE = (
    ("all", "Replace the sample rows with your own. Only edges and commodities must be filled in."),
    ("all", "Ids are any text, unique within their table. Use one unit of money and one of flow throughout."),
    ("all", "metadata is optional: a JSON object of your own, which is kept and not read."),
    ("settings", "directed: TRUE if an edge carries flow from its source to its target only."),
    ("nodes", "Leave this table empty to take the nodes from the edges. x is longitude and y latitude."),
    ("edges", "capacity is shared by all commodities and both directions. Blank is unlimited."),
    ("edges", "fixed_cost is paid once if the edge is built, and unit_cost for each unit that crosses it."),
    ("edges", "reverse_unit_cost applies from target to source. Blank is the same as unit_cost."),
    ("edges", "status is candidate (or blank), required for an edge that must stay, or forbidden."),
    ("commodities", "demand is the amount to carry. It may be blank if every scenario overrides it."),
    ("commodities", "unmet_penalty is the price of a unit not delivered. Blank: all must be delivered."),
    ("scenarios", "Probabilities sum to 1, or are all blank for equally likely scenarios."),
    ("overrides", "What a scenario changes, one row each. Blank cells change nothing."),
    ("overrides", "For a demand, name the commodity. For a capacity, name the edge: 0 is an outage."),
    ("overrides", "For a cost, name the edge, and a commodity too if it applies to that one alone."),
    ("costs", "A commodity's own cost on an edge, in every scenario that does not override it."),
)


def template_tables() -> list[Table]:
    return [
        Table("guide", ("table", "how to fill it in"), _GUIDE),
        *instance_tables(example_document("bakery")),
    ]


def write_template(path: Path) -> None:
    check_holds_tables(path)
    write_tables(template_tables(), path)
