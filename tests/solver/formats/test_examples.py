import pytest

from solver.formats.document import load_document
from solver.formats.examples import EXAMPLES, SUBJECTS, example_document
from solver.model.options import Options
from solver.solve import solve


@pytest.mark.parametrize("name", ["freight", "bakery"])
def test_caring_about_risk_buys_a_second_route(name):
    loaded = load_document(example_document(name))
    bold, careful = (
        solve(loaded.instance, Options(weight, time_limit=300, iterations=15)) for weight in (0, 1)
    )
    assert loaded.warnings == ()
    assert careful.fixed_cost > bold.fixed_cost
    assert careful.risk < bold.risk / 2
    assert any(scenario.unmet_demand for scenario in bold.scenarios)


def test_every_example_is_listed_and_reads_without_a_warning():
    assert {path.stem for path in EXAMPLES.iterdir() if path.is_file()} == set(SUBJECTS)
    assert [load_document(example_document(name)).warnings for name in SUBJECTS] == [()] * len(SUBJECTS)
