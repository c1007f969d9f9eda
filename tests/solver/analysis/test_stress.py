import numpy as np
import pytest
from scipy import stats

from solver.analysis.stress import stress
from solver.analysis.stress_figures import mean_with_interval
from solver.formats.document import load_document
from solver.formats.errors import InputError
from solver.formats.forecast import fresh_scenarios
from solver.model.design import Design
from solver.model.options import OptionError
from tests.solver.analysis.cases import checked, inquiry, near
from tests.solver.analysis.planner import forecast_document, price

OUTAGE = {"edges": ["road"], "probability": 0.1, "availability": 0.5}


def one_road(penalty=20, **forecast):
    road = {"id": "road", "source": "a", "target": "b", "fixed_cost": 100, "capacity": 12, "unit_cost": 1}
    return {
        "nodes": ["a", "b"],
        "edges": [road],
        "commodities": [
            {"id": "k", "origin": "a", "destination": "b", "demand": 10, "unmet_penalty": penalty}
        ],
        "forecast": {"samples": 3, "demand": {"spread": 0.3}, "outages": [OUTAGE]} | forecast,
    }


def stressed(document, samples, design=("road",), **options):
    loaded = load_document(document)
    return stress(inquiry(loaded.instance, **options), design, loaded.document, samples).result


def test_the_interval_covers_a_known_mean_as_often_as_it_claims():
    """The draws are priced on paper here; the next test shows that `stress` prices them alike."""
    sigma = np.sqrt(np.log1p(0.3**2))
    demand = stats.lognorm(sigma, scale=10 * np.exp(-(sigma**2) / 2))
    short = sum(
        chance * demand.expect(lambda d, at=at: d - at, lb=at) for chance, at in ((0.9, 12), (0.1, 6))
    )
    costs = costs_on_paper(fresh_scenarios(one_road(), 20_000) + fresh_scenarios(one_road(), 20_000, 1))
    intervals = [mean_with_interval(each) for each in costs.reshape(-1, 50)]
    covered = np.mean([each["low"] <= 110 + 19 * short <= each["high"] for each in intervals])
    assert 0.93 <= covered <= 0.975  # of 800, so 0.95 ± 0.008


def costs_on_paper(draws):
    demand = np.array([draw["demand"][0] for draw in draws])
    room = np.array([12 * draw.get("availability", {}).get("road", 1) for draw in draws])
    return 100 + demand + 19 * np.maximum(demand - room, 0)


def test_every_figure_follows_from_the_draws():
    result, draws = checked(stressed(one_road(), 150, seed=4)), fresh_scenarios(one_road(), 150, 4)
    costs, demand = costs_on_paper(draws), np.array([draw["demand"][0] for draw in draws])
    unmet, ranked = (costs - 100 - demand) / 19, np.sort(costs)
    assert result["expected_cost"] == pytest.approx(mean_with_interval(costs))
    assert list(result["tail"].values()) == pytest.approx([0.9, ranked[134], ranked[135:].mean(), ranked[-1]])
    assert result["service_level"] == near(1 - unmet.sum() / demand.sum())
    assert result["fully_served"] == near(np.mean(unmet < 1e-9)) == 1 - result["shortages"][0]["probability"]
    assert (result["costs"]["unmet"], sum(result["costs"].values())) == (
        near(20 * unmet.mean()),
        near(costs.mean()),
    )
    planned = costs_on_paper(load_document(one_road()).document["scenarios"]).mean()
    assert (result["optimism"]["planned"], result["optimism"]["mean"]) == (
        near(planned),
        near(costs.mean() - planned),
    )
    assert (result["complete"], result["samples"], sum(result["histogram"]["counts"])) == (True, 150, 150)


def test_sites_modules_and_outages_agree_with_brute_force():
    document = forecast_document()
    design = Design.named(load_document(document).instance, ["Pa"], ["E", "W"], {"nodes": {"W": {"S": 1}}})
    priced = price(document | {"scenarios": fresh_scenarios(document, 12)}, design, with_losses=False)
    result = checked(stressed(document, 12, design))
    assert result["expected_cost"]["mean"] == near(priced.fixed_cost + priced.costs.mean())


def test_draws_that_do_not_fit_are_counted_and_the_cost_is_called_too_low():
    result, priced = (checked(stressed(one_road(penalty), 40)) for penalty in (None, 20))
    assert result["failing_draws"] == round(40 * (1 - priced["fully_served"])) > 0
    assert result["service_level"] == near(priced["service_level"])
    assert result["expected_cost"]["mean"] == near(100 + priced["costs"]["transport"])
    assert "too low" in result["summary"]


def test_a_plan_fitted_to_one_calm_scenario_was_too_hopeful():
    assert (
        "expected cost, 110.00, is too hopeful"
        in stressed(one_road() | {"scenarios": [{"id": "calm"}]}, 100)["summary"]
    )


def test_a_forecast_without_chance_and_a_test_without_time():
    steady = checked(stressed(one_road(demand={}, outages=[]), 5))
    assert steady["expected_cost"] == {"mean": 110, "low": 110, "high": 110}
    unfinished = checked(stressed(one_road(), 5, time_limit=0))
    assert (unfinished["complete"], unfinished["expected_cost"]) == (False, None)


def test_no_forecast_and_too_few_samples_are_refused():
    with pytest.raises(InputError, match="/forecast: is required"):
        stressed(one_road() | {"forecast": None}, 10)
    with pytest.raises(OptionError, match="samples must be"):
        stressed(one_road(), 1)
