from pathlib import Path

import pytest

from solver.formats.document import load_json
from solver.formats.schema import TABLES
from solver.formats.schema.reference import MARKER, with_field_tables


def test_the_docs_list_the_declared_fields():
    page = (Path(__file__).parents[3] / "docs" / "fields.md").read_text("utf-8")
    assert page == with_field_tables(page), MARKER


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_declarations_name_known_tables_and_no_header_twice(table):
    for field in table.fields.values():
        assert {field.refers_to, getattr(field, "table", None)} <= {None, *TABLES}
    headers = [name for field in table.fields.values() for name in field.synonyms]
    assert len(headers) == len(set(headers))


def test_the_docs_example_of_lanes_and_a_forecast_is_an_instance():
    page = (Path(__file__).parents[3] / "docs" / "formats.md").read_text("utf-8")
    example = page.partition("### Lanes and forecasts")[2].split("```")[1].removeprefix("json")
    instance = load_json(example.encode()).instance
    assert (instance.edge_ids, instance.num_scenarios) == (("Leipzig-Berlin", "Kassel-Berlin"), 40)
