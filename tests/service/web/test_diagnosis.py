"""An infeasible answer on the page."""

from playwright.sync_api import expect

from tests.service.web import networks
from tests.service.web.browser import card, solved

# The required lane carries 4 of 12, and leaves too little of the budget for the other, which carries all.
FORCED = {
    "name": "forced",
    "nodes": ["A", "B"],
    "edges": [
        networks.edge("<b>lane</b>", "A", "B", capacity=4, fixed_cost=104_000.25, status="required"),
        networks.edge("other", "A", "B", capacity=12, fixed_cost=20_000),
    ],
    "commodities": [{"id": "ore", "origin": "A", "destination": "B", "demand": 12}],
    "rules": [{"id": "budget", "sum": "cost", "edges": "all", "max": 110_000}],
}


def test_the_page_names_what_is_forced_the_limit_that_works_and_the_proven_shortfall(visit, service):
    page = visit(solved(service, FORCED))
    expect(card(page, "The rules at fault")).to_contain_text("at most 124,000.25 (the least that does)")
    expect(card(page, "What is forced").locator("td")).to_have_text(
        ["Edge <b>lane</b>", "required", "104,000.25 in budget"]
    )
    expect(card(page, "What falls short")).to_contain_text("At least 8 cannot be delivered.")


def test_a_shortfall_stored_without_a_proof_is_shown_as_that_of_one_design(visit, service):
    def as_stored_earlier(route):
        solution = route.fetch().json()
        solution["diagnosis"] = {key: solution["diagnosis"][key] for key in ("summary", "scenarios", "rules")}
        route.fulfill(json=solution)

    address, page = solved(service, FORCED), visit()
    with page.route("**/solution", as_stored_earlier):
        visit(address)
        expect(card(page, "What falls short")).to_contain_text("One design within the rules is 8 short.")
