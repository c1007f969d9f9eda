from urllib.parse import urlencode

from tests.service.api.test_files import upload

LANES = ("lanes.csv", b"From;To;Fixed cost;Tariff;Toll\na;b;1.500;2;7\n")
DEMAND = ("demand.csv", b"From;To;Demand\na;b;5\n")


def test_a_refusal_offers_the_parameters_that_settle_it(make_api):
    api = make_api()
    doubts = upload(api, LANES, DEMAND).json["doubts"]
    assert [doubt["name"] for doubt in doubts] == ["decimal", "lanes.csv!Tariff", "lanes.csv!Toll"]
    assert "unit_cost" in doubts[1]["choices"]

    query = {"decimal": "comma", "map": "lanes.csv!Tariff=unit_cost", "ignore": "Toll", "directed": "true"}
    stored = upload(api, LANES, DEMAND, query=f"?{urlencode(query)}")
    (edge,) = api.get(f"{stored.location}/document").json["edges"]
    assert (edge["fixed_cost"], edge["unit_cost"]) == (1500, 2)
    assert stored.json["understood"][0] == 'lanes.csv: edges, 1 row, "Tariff" as unit_cost.'
    assert stored.json["understood"][-1].endswith("Total demand 5. Edges run one-way.")


def test_the_reply_tells_of_this_upload_though_the_instance_was_stored_before(make_api):
    api, lanes = make_api(), b"From,To,Fixed cost\na,b,1\n"
    first = upload(api, ("lanes.csv", lanes), DEMAND)
    again = upload(api, ("lanes.csv", lanes + b"Total,,1\n"), DEMAND)
    assert (again.json["id"], first.json["warnings"]) == (first.json["id"], [])
    assert "totals" in again.json["warnings"][0]
