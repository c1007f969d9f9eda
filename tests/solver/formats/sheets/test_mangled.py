"""Whatever is done to a workbook, it is read or refused, and no number in it passes without a word."""

import random

import pytest

from solver.formats.errors import InputError
from solver.formats.limits import Limits
from solver.formats.sheets.assemble import load_grids
from solver.formats.sheets.grids.grid import Grid, Unusable
from solver.formats.sheets.hints import Hints
from tests.solver.formats.sheets.books import DEMAND, LANES, SCENARIOS, rows
from tests.solver.formats.sheets.test_planning import DEPOTS, PLANTS, STORES

BOOKS = [
    {
        "Lanes": LANES,
        "Demand": DEMAND,
        "Scenarios": SCENARIOS,
        "Overrides": "Scenario|Lane|Capacity\nLow|Oslo-Bonn|50%",
    },
    {
        "Lanes": LANES,
        "Demand": "From|To|Low|High\nOslo|Rome|1|2\nProbability||25|75",
        "Settings": "horizon|12",
    },
    {"Demand": "|Bonn|Rome\nOslo|1|2\nBonn||3", "Costs": "|Bonn|Rome\nOslo|1|2\nBonn||3"},
    {"Plants": PLANTS, "Depots": DEPOTS, "Stores": STORES, "History": "Customer|Jan|Feb\nC1|1|2\nC2|3|4"},
    {
        "Depots": DEPOTS,
        "Stores": STORES,
        "Distances": "|C1|C2\nW1|5|6\nW2|7|8",
        "Sizes": "Site|Capacity|Cost\nall|10|5",
        "Rules": "Rule|Sum|Nodes|Max\nfew|count|W1, W2|1",
        "Supplies": "Site|Capacity\nW1|70",
        "Orders": "Date|Customer|Qty\n2030-01-01|C1|3",
    },
]
ODD = [
    True,
    -1.0,
    0.0,
    1e300,
    "Total",
    "none",
    "unlimited",
    "50%",
    "all",
    "[1",
    "[[]]",
    '\'""',
    Unusable("bad"),
]


def load(sheets):
    grids = [
        Grid(
            "plan.xlsx",
            name,
            unread=iter([(line, dict(sorted(cells.items()))) for line, cells in sorted(own.items())]),
        )
        for name, own in sheets.items()
    ]
    return load_grids(grids, Limits(), Hints(settings={"cost_per_km": "1"} if "Depots" in sheets else {}))


def cells_of(book):
    return {
        name: {
            line: {at: cell for at, cell in enumerate(row) if cell is not None}
            for line, row in enumerate(rows(text))
        }
        for name, text in book.items()
    }


def mangled(book, rng):
    sheets = cells_of(book)
    pool = [
        *ODD,
        *(
            cell
            for each in BOOKS
            for own in cells_of(each).values()
            for row in own.values()
            for cell in row.values()
        ),
    ]
    for _ in range(rng.randint(1, 3)):
        row = rng.choice(list(sheets.values())).setdefault(rng.randrange(5), {})
        at = rng.randrange(6)
        if rng.random() < 0.3:
            row.pop(at, None)
        else:
            row[at] = rng.choice(ODD if rng.random() < 0.4 else pool)
    return sheets


@pytest.mark.parametrize("book", BOOKS)
def test_a_mangled_workbook_is_read_or_refused(book):
    rng, refused = random.Random(0), 0
    for _ in range(60):
        try:
            load(mangled(book, rng))
        except InputError:
            refused += 1
    assert 0 < refused < 60


@pytest.mark.parametrize("book", BOOKS)
def test_a_number_in_any_cell_changes_the_instance_or_is_mentioned(book):
    before = load(cells_of(book))
    for name, line, at in ((name, line, at) for name in book for line in range(5) for at in range(0, 7)):
        sheets = cells_of(book)
        sheets[name].setdefault(line, {})[at] = 0.375
        try:
            after = load(sheets)
        except InputError:
            continue
        assert (after.document, after.warnings) != (before.document, before.warnings), (name, line, at)
