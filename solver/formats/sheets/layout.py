"""The tables of an instance, their columns, and the other names that people give them."""

import re

COLUMNS = {
    "settings": ("setting", "value"),
    "nodes": ("id", "x", "y", "metadata"),
    "edges": (
        *("id", "source", "target", "capacity", "fixed_cost"),
        *("unit_cost", "reverse_unit_cost", "status", "metadata"),
    ),
    "commodities": ("id", "origin", "destination", "demand", "unmet_penalty", "metadata"),
    "scenarios": ("id", "probability", "metadata"),
    "overrides": ("scenario", "edge", "commodity", "demand", "capacity", "unit_cost", "reverse_unit_cost"),
    "costs": ("edge", "commodity", "unit_cost", "reverse_unit_cost"),
}
REQUIRED = {
    "settings": ("setting", "value"),
    "nodes": ("id",),
    "edges": ("source", "target", "fixed_cost"),
    "commodities": ("origin", "destination"),
    "scenarios": ("id",),
    "overrides": ("scenario",),
    "costs": ("edge",),
}
# The table whose ids a column holds; `id` holds those of its own.
ID_COLUMNS = {
    **dict.fromkeys(("source", "target", "origin", "destination"), "nodes"),
    **{"id": "", "scenario": "scenarios", "edge": "edges", "commodity": "commodities"},
}
VALUE_COLUMNS = ("demand", "capacity", "unit_cost", "reverse_unit_cost")
NUMBER_COLUMNS = {*VALUE_COLUMNS, "x", "y", "fixed_cost", "unmet_penalty", "probability"}
UNLIMITED = "unlimited"

_TABLE_WORDS = {
    "settings": "settings setting instance parameters",
    "nodes": "nodes node locations sites cities vertices",
    "edges": "edges edge links arcs lanes",
    "commodities": "commodities commodity products shipments",
    "scenarios": "scenarios scenario",
    "overrides": "overrides override",
}
_START = "source from origin start tail src orig fromnode sourcenode originnode startnode fromid sourceid"
_END = "target to destination end head dst dest sink tonode targetnode destinationnode endnode toid targetid"
# Best first: of `id` and `name`, the first is the id, and the second is an extra column.
_NOUNS = {
    "nodes": "nodeid node code name nodename location site city",
    "edges": "edgeid edge linkid link arcid arc laneid lane name edgename",
    "commodities": "commodityid commodity productid product name commodityname",
    "scenarios": "scenarioid scenario name scenarioname",
}
_SYNONYMS = {
    "setting": "key parameter option field property name",
    "x": "longitude lon lng long",
    "y": "latitude lat",
    **dict.fromkeys(("source", "origin"), _START),
    **dict.fromkeys(("target", "destination"), _END),
    "capacity": "cap maxflow maxcapacity",
    "fixed_cost": "fixedcosts fixed fixedcharge buildcost setupcost openingcost constructioncost capex",
    "unit_cost": "unitcosts variablecost costperunit flowcost routingcost transportcost cost",
    "reverse_unit_cost": "reversecost unitcostreverse returncost",
    "demand": "demands quantity qty volume amount",
    "unmet_penalty": "penalty shortagecost unmetcost unmetdemandpenalty",
    "probability": "prob p likelihood chance",
}


def words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.casefold())


def squashed(name: str) -> str:
    return "".join(words(name))


def kind_named(name: str) -> str | None:
    """The table that a sheet's or file's name speaks of; its last telling word decides."""
    for word in reversed(re.findall("[a-z]+", name.casefold())):
        if word in ("demand", "demands", "cost", "costs", "capacity", "capacities"):
            return None  # only the columns can tell
        for kind, known in _TABLE_WORDS.items():
            if word in known.split():
                return kind
    return None


def _header_names(kind: str) -> dict[str, tuple[str, int]]:
    names = {}
    for column in COLUMNS[kind]:
        others = _SYNONYMS.get(column) or _NOUNS.get(ID_COLUMNS.get(column) or kind * (column == "id"), "")
        for rank, name in enumerate((squashed(column), *others.split())):
            if name != "name" or column in ("id", "setting"):
                names[name] = column, rank
    return names


# By table: each squashed header, with the column that it stands for and its rank among that one's names.
HEADER_NAMES = {kind: _header_names(kind) for kind in COLUMNS}
