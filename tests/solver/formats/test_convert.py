import pytest
from hypothesis import given, settings

from solver.formats import table
from solver.formats.document import load_document
from solver.formats.examples import example_document
from solver.formats.files import read_instance, read_upload
from solver.formats.instance_tables import instance_tables
from solver.formats.schema import PART_SCHEMAS
from solver.formats.template import template_tables
from solver.formats.writing import write_instance
from tests.solver.formats.planner_documents import mixed_document
from tests.solver.formats.support import AWKWARD_IDS, assert_same_instance, documents

WRITERS = {"net.xlsx": table.to_workbook, "net.zip": table.to_csv_zip}


def labels(document):
    records = [document, *(item for kind in PART_SCHEMAS for item in document.get(kind) or ())]
    records = [record if isinstance(record, dict) else {} for record in records]
    return [[record.get(key) for key in ("x", "y", "metadata")] for record in records]


def assert_survives(document):
    for name, writer in WRITERS.items():
        loaded = read_upload({name: writer(instance_tables(document))})
        assert_same_instance(loaded.instance, load_document(document).instance)
        assert labels(loaded.document) == labels(document)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(documents())
def test_nothing_is_lost_in_tables(document):
    assert_survives(document)


@pytest.mark.parametrize("ids", [AWKWARD_IDS, ["7.0", "7"]])
def test_awkward_ids_survive(ids):
    document = example_document("bakery")
    document["nodes"] += ids
    assert_survives(document)


@pytest.mark.parametrize("seed", range(12))
def test_nothing_of_the_planners_model_is_lost(seed):
    assert_survives(mixed_document(seed))


def test_lanes_and_a_forecast_survive_unexpanded():
    document = example_document("distribution")
    loaded = read_upload({"net.zip": table.to_csv_zip(instance_tables(document))})
    assert_same_instance(loaded.instance, load_document(document).instance)
    assert loaded.warnings == load_document(document).warnings
    assert loaded.document["forecast"] == load_document(document).document["forecast"]


def test_the_template_has_a_place_and_a_line_of_advice_for_every_field():
    tables = {each.name: each for each in template_tables()}
    advised = {row[:2] for row in tables["guide"].rows}
    assert {("settings", "survive.share"), ("nodes", "closing_cost"), ("modules", "max_count")} < advised
    for name, key in advised:
        if key is not None:
            assert key in (dict(tables[name].rows) if name == "settings" else tables[name].columns)


def test_through_every_format_in_turn(tmp_path):
    document = example_document()
    for name in ("a.xlsx", "folder", "b.zip", "c.JSON"):
        write_instance(document, tmp_path / name)
        loaded = read_instance(tmp_path / name)
        assert (loaded.document, loaded.warnings) == (document, ())


def test_writing_over_a_folder_leaves_nothing_of_the_last_instance(tmp_path):
    plain = example_document("bakery") | {"scenarios": None}
    write_instance(example_document(), tmp_path)
    write_instance(plain, tmp_path)
    assert_same_instance(read_instance(tmp_path).instance, load_document(plain).instance)


def test_a_long_table_goes_on_in_further_sheets(monkeypatch):
    monkeypatch.setattr(table, "SHEET_ROWS", 4)
    document = example_document("bakery")
    document["scenarios"][0]["capacity"] = [7, 8, None]
    assert_survives(document)


def test_the_template_is_an_instance():
    loaded = read_upload({"template.xlsx": table.to_workbook(template_tables())})
    assert loaded.warnings == ()
    assert_same_instance(loaded.instance, load_document(example_document("bakery")).instance)


@pytest.mark.parametrize("word", ["Total", "sum", '"', "ditto"])
@pytest.mark.parametrize("order", [1, -1])
def test_an_id_that_means_something_in_a_planner_s_table_is_only_an_id_in_ours(word, order):
    first, second = ids = [word, "other"][::order]
    assert_survives(
        {
            "nodes": ids,
            "edges": [{"id": name, "source": first, "target": second, "fixed_cost": 1} for name in ids],
            "commodities": [
                {"id": name, "origin": first, "destination": second, "demand": 2} for name in ids
            ],
            "scenarios": [{"id": first, "probability": 0.3}, {"id": second, "probability": 0.7}],
        }
    )
