import numpy as np
import pytest

from solver.formats.document import load_document
from solver.formats.dow_writer import write_dow
from solver.formats.errors import LimitError
from solver.formats.examples import example_document
from solver.formats.files import read_instance, read_upload
from tests.benchmark_files import BENCH, needs_bench
from tests.solver.formats.support import assert_same_instance, faults_of

DOW = "A title\n3 2 1\n1 2 4.5 1200 30 1 1\n2 3 6 20 40 1 2\n1 3 7\n"


def read(text, scenarios=None, encoding="utf-8"):
    files = {"demands": scenarios.encode()} if scenarios else {}
    return read_upload(files | {"net.dow": text.encode(encoding)})


def test_fields():
    loaded = read(DOW, "2\n0.25 5\n0.75 9.5\n")
    edge = {"id": "1", "source": "1", "target": "2", "unit_cost": 4.5, "capacity": 1200, "fixed_cost": 30}
    assert loaded.document["edges"][0] == edge
    assert loaded.instance.directed
    assert loaded.instance.demand.tolist() == [[5], [9.5]]
    assert loaded.instance.probability.tolist() == [0.25, 0.75]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (DOW.removeprefix("A title\n"), "utf-8-sig"),
        (DOW.replace("\n", " \r\n\r\n").replace(" ", "\t"), "utf-16"),
        (DOW.replace("\n", "\r").replace("title", "títle") + "\x1a", "cp1252"),
        (DOW.replace("4.5", "4,5").replace("1 3 7", "1.0 3.0 7").strip(), "utf-8"),
    ],
)
def test_as_people_save_it(text, encoding):
    assert read(text, encoding=encoding).document == read(DOW).document


@pytest.mark.parametrize(
    ("text", "scenarios", "fault"),
    [
        ("", None, "net.dow: must start with"),
        (DOW.replace("1 3 7\n", ""), None, "net.dow: announces 3 arcs and commodities, but ends after 2"),
        (DOW + "1 2 3\n", None, "net.dow, line 6: is past"),
        (DOW.replace("1200", "1,200"), None, 'net.dow, line 3, field 4: "1,200" is not a number'),
        (DOW.replace("1200", "nan"), None, 'net.dow, line 3, field 4: "nan" is not a number'),
        (DOW.replace("1200", "1 200"), None, "net.dow, line 3: must give"),
        (DOW.replace("2 3 6", "2 4 6"), None, 'net.dow, line 4, target: unknown node "4"'),
        (DOW, "1\n1 5 6\n", "demands, line 2, demand: must have one value per commodity"),
        (DOW, "2\n0.5 5\n0.2 6\n", "demands: the probabilities must sum to 1"),
    ],
)
def test_faults_name_the_line(text, scenarios, fault):
    (found,) = faults_of(read, text, scenarios)
    assert found.detail.startswith(fault)


def test_announced_sizes_are_checked_first():
    assert "max_nodes" in faults_of(read, DOW.replace("3 2 1", "9000000000 2 1"), kind=LimitError)[0].detail


def test_writing_loses_nothing(tmp_path):
    document = read(DOW, "2\n0.25 5\n0.75 0.30000000000000004\n").document | {"name": 'Kö "1"\n2'}
    write_dow(load_document(document), tmp_path / "out.dow", tmp_path / "out.txt")
    assert read_instance(tmp_path / "out.dow", scenario_file=tmp_path / "out.txt").document == document


def test_what_it_cannot_hold_is_refused(tmp_path):
    found = str(faults_of(write_dow, load_document(example_document()), tmp_path / "out.dow"))
    losses = (
        "undirected",
        "required",
        "penalties",
        "capacities that vary",
        "ids other",
        "coordinates",
        "metadata",
    )
    assert [loss for loss in losses if loss not in found] == []
    assert not (tmp_path / "out.dow").exists()


def test_labels_are_dropped_only_on_request(tmp_path):
    document = read(DOW).document
    document["edges"][0]["id"] = "road"
    assert "--drop-labels" in faults_of(write_dow, load_document(document), tmp_path / "out.dow")[0].detail
    write_dow(load_document(document), tmp_path / "out.dow", drop_labels=True)
    assert_same_instance(read_instance(tmp_path / "out.dow").instance, read(DOW).instance)


@needs_bench
def test_the_published_scenario_file_matches_its_json():
    dow = read_instance(BENCH / "formats/r04.7.dow", scenario_file=BENCH / "formats/r04-0.2-16").instance
    expected = read_instance(BENCH / "stochastic/r04.7-0.2-16.json").instance
    for name in ("demand", "probability", "capacity", "unit_cost", "scenario_ids"):
        assert np.array_equal(getattr(dow, name), getattr(expected, name))
