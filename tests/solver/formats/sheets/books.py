"""Workbooks from text: a line for each row, and | between its cells."""

import re

from solver.formats.files import Hints, read_upload
from solver.formats.sheets.report import TablesError
from tests.solver.formats.support import faults_of, workbook

LANES = """From|To|Capacity|Fixed cost|Unit cost
Oslo|Bonn|40|100|1.5
Bonn|Rome|60|200|2
Oslo|Rome|20|500|4"""
DEMAND = """Product|Origin|Destination|Demand
salt|Oslo|Rome|30
tea|Bonn|Rome|10"""
SCENARIOS = "Scenario|Probability\nLow|0.25\nHigh|0.75"


def rows(text):
    def cell(part):
        return float(part) if re.fullmatch(r"-?\d+(\.\d+)?", part) else part or None

    return [[cell(part) for part in line.split("|")] for line in text.split("\n")]


def read_only(sheets, touch_up=lambda book, sheets: None, **hints):
    book = workbook({name: rows(text) for name, text in sheets.items() if text is not None}, touch_up)
    return read_upload({"plan.xlsx": book}, hints=Hints(**hints))


def read(changes=(), touch_up=lambda book, sheets: None, **hints):
    """The two usual sheets, with others added or put in their place."""
    return read_only({"Lanes": LANES, "Demand": DEMAND} | dict(changes), touch_up, **hints)


def refusal(reader, *arguments, **hints):
    faults = faults_of(lambda: reader(*arguments, **hints), kind=TablesError)
    return "\n".join(fault.detail for fault in faults)


def by_id(records, key):
    return {record["id"]: record.get(key) for record in records}
