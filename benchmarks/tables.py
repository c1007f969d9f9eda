"""Processor time and peak memory to read or refuse large tables, against a bare parse of the same bytes."""

import argparse
import csv
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

import xlsxwriter

from solver.formats.errors import InputError
from solver.formats.files import read_instance

DEMAND = [("From", "To", "Demand"), ("n0", "n1", 5)]


def edges(count: int) -> Iterator[tuple[object, ...]]:
    yield "From", "To", "Capacity", "Fixed cost", "Unit cost"
    for at in range(count):
        yield f"n{at % 1000}", f"n{1000 + at // 1000}", 100 + at % 97, 5000 + at % 991, 1.5 + at % 7


def write_csv(folder: Path, count: int) -> Path:
    folder.mkdir()
    for name, rows in (("lanes", edges(count)), ("demand", DEMAND)):
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    return folder


def write_workbook(path: Path, count: int) -> Path:
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        for name, rows in (("Lanes", edges(count)), ("Demand", DEMAND)):
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows):
                sheet.write_row(line, 0, row)
    return path


def parse_only(path: Path) -> None:
    if path.is_dir():
        with (path / "lanes.csv").open(newline="") as file:
            for _ in csv.reader(file):
                pass
        return
    with zipfile.ZipFile(path) as archive:
        for _, element in ElementTree.iterparse(archive.open("xl/worksheets/sheet1.xml")):
            element.clear()


def measure(path: Path) -> str:
    start, outcome = time.process_time(), "read"
    try:
        read_instance(path)
    except InputError:
        outcome = "refused"
    ours, megabytes = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    start = time.process_time()
    parse_only(path)
    return f"{outcome} | {ours:.1f} s | {megabytes:.0f} MB | {ours / (time.process_time() - start):.1f}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--measure", type=Path, help=argparse.SUPPRESS)  # a process each, for its memory
    arguments = parser.parse_args()
    if arguments.measure:
        sys.exit(print(measure(arguments.measure)))
    print("| Edges | Format | Outcome | Time | Memory | Times a bare parse |\n|---|---|---|---|---|---|")
    for count in arguments.rows:
        with tempfile.TemporaryDirectory() as folder:
            paths = write_csv(Path(folder, "csv"), count), write_workbook(Path(folder, "a.xlsx"), count)
            for name, path in zip(("CSV", ".xlsx"), paths, strict=True):
                line = subprocess.check_output([sys.executable, __file__, "--measure", path], text=True)
                print(f"| {count:,} | {name} | {line.strip()} |")
