"""Headers beyond those that the schema declares: squashed, best first, by the column that they stand for."""

from collections.abc import Iterable

from solver.formats.sheets.language.words import TIER_WORDS

_PLACES = (
    "node",
    "location",
    "site",
    "city",
    "standort",
    *TIER_WORDS,
    "distributioncenter",
    "distributioncentre",
)


def _ids_of(nouns: Iterable[str]) -> str:
    return " ".join(f"{noun}{end}" for end in ("id", "code", "no", "number", "", "name") for noun in nouns)


def _ends(starts: str) -> str:
    nouns = ("", "id", "code", "name", "zip", *_PLACES)
    return " ".join(f"{start}{noun}" for noun in nouns for start in starts.split())


PLACE = _ids_of(_PLACES)
TIERED_PLACE = f"nodeid node {_ids_of(TIER_WORDS)}"  # these name a node better than its city does
START = f"{_ends('from origin source start shipfrom')} aend sitea nodea von"
END = f"{_ends('to destination target end shipto')} bend zend siteb nodeb nach"
PRODUCT = "productid productcode sku item productname material article"
_CAPACITY = "capacities bandwidth throughput maximumcapacity maxthroughput maxvolume kapazität"
_FIXED_COST = "investment investmentcost installationcost fixkosten"
_DEMAND = "basedemand demandforecast forecast traffic orders orderquantity orderqty units sales menge bedarf"
_DEVIATION = " ".join(
    form
    for name in ("standarddeviation", "stddeviation", "stddev", "stdev", "std", "sd", "sigma", "σ")
    for form in (name, f"demand{name}", f"{name}demand", f"{name}ofdemand", f"forecast{name}")
)

# More names for declared fields.
OF_FIELDS = {
    "nodes": {
        "id": PLACE,
        "x": "längengrad",
        "y": "breitengrad",
        "group": "type tier role echelon nodetype sitetype locationtype",
        "capacity": _CAPACITY,
        "fixed_cost": f"{_FIXED_COST} rent",
        "unit_cost": "productioncost variable",
    },
    "edges": {
        "source": START,
        "target": END,
        "capacity": _CAPACITY,
        "fixed_cost": _FIXED_COST,
        "unit_cost": "variable variablecosts opex rate freightrate freightcost shippingcost costs",
        "distance": "dist",
    },
    "lanes": {"cost_per_km": "costkm rateperkm costperkilometre costperkilometer costperunitkm"},
    "commodities": {
        "origin": START,
        "destination": f"{END} {_ends('customer client store market')}",
        "demand": _DEMAND,
        "product": PRODUCT,
    },
    "scenarios": {"id": "case", "probability": "weight weighting probabilities"},
    "supplies": {"node": PLACE, "capacity": "supply quantity", "product": PRODUCT},
    "history": {"period": "orderdate shipdate time"},
}
# Columns that only tables have: the kind of each one's cells, and its names.
OWN_COLUMNS = {
    "setting": ("text", "key parameter option field property name assumption"),
    "value": ("text", ""),
    "active": ("flag", "enabled allowed include included use inuse usable available isactive"),
    "required": ("flag", "existing mandatory mustbuild mustopen keep"),
    "forbidden": ("flag", "exclude excluded disabled blocked inactive"),
    "mode": ("text", "transportmode modeoftransport"),
    "supply": ("number", "production maxsupply supplycapacity"),
    "availability": ("number", "available active open status inuse"),
    "deviation": ("number", _DEVIATION),
    "demand_factor": ("number", "demandmultiplier demandindex"),
}
# The columns by which a row of changes names a record: its table, and the column's names.
REFERENCES = {
    "scenario": ("scenarios", "scenarioid scenarioname case"),
    "edge": ("edges", "edgeid linkid link arcid arc laneid lane edgename route"),
    "node": ("nodes", PLACE),
    "supply": ("supplies", "supplyid"),
    "commodity": ("commodities", f"commodityid commodityname product {PRODUCT}"),
}
