from itertools import product

import numpy as np
import pytest

from solver.formats.document import load_document
from solver.formats.errors import InputError, LimitError
from solver.formats.forecast import describe_forecast, fresh_scenarios
from solver.formats.forecast.drawing import Forecast
from solver.formats.limits import Limits
from tests.solver.formats.planner_documents import two_sites
from tests.solver.formats.support import faults_of
from tests.solver.formats.test_document import ABSENT, changed, pointers

ROWS = [("2025-01", "for-a", 1), ("2025-01", "for-b", 10), ("2025-02", "for-a", 2), ("2025-02", "for-a", 3)]
HISTORY = [dict(zip(("period", "commodity", "demand"), row, strict=True)) for row in ROWS]


def forecasting(**forecast):
    return changed({"/scenarios": ABSENT, "/horizon": ABSENT, "/forecast": forecast}, two_sites())


@pytest.mark.parametrize(("distribution", "spread"), [("lognormal", 0.8), ("normal", 0.2), ("uniform", 0.5)])
def test_draws_have_the_mean_spread_and_correlation_asked_for(distribution, spread):
    shape = {"distribution": distribution, "spread": spread, "correlation": 0.4}
    demand = load_document(forecasting(samples=20_000, growth=2, demand=shape)).instance.demand
    assert demand.mean(axis=0) == pytest.approx([6, 12], rel=0.02)
    assert demand.std(axis=0) / [6, 12] == pytest.approx([spread] * 2, rel=0.04)
    assert np.corrcoef(demand.T)[0, 1] == pytest.approx(0.4, abs=0.025)


def test_a_commodity_may_have_its_own_spread():
    document = changed({"/commodities/0/spread": 0}, forecasting(demand={"spread": 0.3}))
    demand = load_document(document).instance.demand
    assert (set(demand[:, 0]), len(set(demand[:, 1]))) == ({3}, 50)


def test_outages_strike_independently_and_the_worse_one_holds():
    outages = [
        {"nodes": ["east"], "edges": ["PE"], "probability": 0.2},
        {"groups": ["depot"], "probability": 0.5, "availability": 0.5},
    ]
    loaded = load_document(forecasting(samples=4000, outages=outages))
    east, west = loaded.instance.nodes.availability[:, 1:3].T
    shares = [
        np.mean((east == one) & (west == other)) for one, other in ((0, 1), (0, 0.5), (0.5, 0.5), (1, 1))
    ]
    assert shares == pytest.approx([0.1, 0.1, 0.4, 0.4], abs=0.025)
    assert ((loaded.instance.availability[:, 0] == 0) == (east == 0)).all()
    assert f"Outages struck in {((east < 1) | (west < 1)).sum():,} of the 4,000 scenarios." in loaded.warnings


def test_what_is_drawn_is_told_stored_and_never_drawn_again():
    document = forecasting(samples=5, seed=3, demand={"spread": 0.25})
    loaded = load_document(document)
    assert "scenarios" not in document
    assert list(loaded.warnings) == describe_forecast(loaded.document)
    assert (
        "5 equally likely scenarios with seed 3. Demand is lognormal, with a spread of 25%"
        in loaded.warnings[0]
    )
    assert loaded.document == load_document(document).document
    reseeded = changed({"/forecast/seed": 4}, loaded.document)
    assert load_document(reseeded).document == reseeded
    assert load_document(reseeded | {"scenarios": None}).document["scenarios"] != reseeded["scenarios"]


def test_each_period_of_a_history_is_a_scenario():
    document = changed({"/commodities/0/demand": ABSENT}, forecasting(history=HISTORY, growth=1.1))
    loaded = load_document(document)
    assert loaded.instance.scenario_ids == ("2025-01", "2025-02")
    assert loaded.instance.demand.tolist() == [[1.1, 11], [5.5, 0]]
    told = " ".join(loaded.warnings)
    for words in ("one month", "set `horizon` to 12", "added up: 1", 'the first "for-b" in "2025-02"'):
        assert words in told


def test_fresh_draws_are_not_the_stored_ones():
    stored = load_document(forecasting(samples=5, demand={"spread": 0.25})).document
    fresh = fresh_scenarios(stored, 5, seed=0)
    assert fresh == fresh_scenarios(stored, 5, seed=0) != fresh_scenarios(stored, 5, seed=1)
    amounts = [amount for each in fresh + stored["scenarios"] for amount in each["demand"]]
    assert len(set(amounts)) == 20
    assert load_document(stored | {"scenarios": fresh}).instance.num_scenarios == 5


def test_fresh_draws_of_a_history_are_whole_periods():
    stored = load_document(forecasting(history=HISTORY)).document
    assert {tuple(each["demand"]) for each in fresh_scenarios(stored, 40)} == {(1, 10), (5, 0)}
    assert faults_of(fresh_scenarios, two_sites(), 5)[0].pointer == "/forecast"


@pytest.mark.parametrize("limit", [{"max_scenarios": 99}, {"max_bytes": 999}, {"max_product": 499}])
def test_too_many_samples_are_refused_before_any_is_drawn(limit, monkeypatch):
    monkeypatch.delattr(Forecast, "_demands")
    (fault,) = faults_of(load_document, forecasting(samples=100), Limits(**limit), kind=LimitError)
    assert next(iter(limit)) in fault.detail


@pytest.mark.parametrize(
    ("changes", "pointer", "cause"),
    [
        ({"/commodities/1/demand": ABSENT}, "/commodities/1/demand", "the mean of the forecast"),
        ({"/forecast/demand": {"correlation": 2}}, "/forecast/demand/correlation", "at most 1"),
        ({"/forecast/demand": {}, "/forecast/history": HISTORY}, "/forecast/demand", "in its place"),
        ({"/forecast/history": []}, "/forecast/history", "at least one row"),
        (
            {"/forecast/history": [HISTORY[0] | {"commodity": "a"}]},
            "/forecast/history/0/commodity",
            "unknown",
        ),
        ({"/forecast/outages": [{"probability": 0.1}]}, "/forecast/outages/0", "needs edges, nodes"),
        ({"/forecast/growth": 1e6, "/commodities/0/demand": 1e9}, "/forecast", "larger units"),
    ],
)
def test_faults(changes, pointer, cause):
    (fault,) = faults_of(load_document, changed(changes, forecasting()))
    assert (fault.pointer, cause in fault.detail) == (pointer, True), fault


@pytest.mark.parametrize("source", [{"history": HISTORY[:2]}, {"samples": 2, "demand": {"spread": 1}}])
def test_any_value_anywhere_is_loaded_or_refused(source):
    document = forecasting(**source, seed=1, outages=[{"nodes": ["a"], "probability": 1, "availability": 0}])
    outcomes = set()
    for pointer, value in product(
        pointers(document["forecast"], "/forecast"), [None, 0, 2.0, "a", [], [1], {}]
    ):
        try:
            outcomes.add(
                np.isfinite(load_document(changed({pointer: value}, document)).instance.demand).all()
            )
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
