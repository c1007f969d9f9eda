import psycopg

from tests.overshoots import take_overshoots
from tests.samples import hard


def test_continuing_keeps_the_bound_and_a_false_one_is_dropped_and_logged(service):
    worker, client = service.start_worker(), service.client

    def solve(**options):
        return service.wait_for_end(client.submit(hard(), time_limit=600, **options).id)

    first = solve(iterations=1, memory="off")
    again = solve(iterations=0, seed=1, start_design=client.solution(first.id)["design"])
    shown = {event["lower_bound"] for event in client.events(again.id) if event["type"] != "status"}
    assert shown == {again.lower_bound} == {first.lower_bound}
    assert first.gap < 0.5

    with psycopg.connect(service.settings["database_url"]) as connection:
        connection.execute("DELETE FROM runs")
        connection.execute("UPDATE memories SET lower_bound = %s", [1.01 * again.objective])
    misled = solve(iterations=0)

    assert client.solution(misled.id)["status"] == "feasible"
    assert all((event["lower_bound"] or 0) < first.lower_bound for event in client.events(misled.id))
    logged = [record for record in worker.records() if record.get("procedure") == "earlier solve"]
    assert {(record["level"], record["run_id"]) for record in logged} == {("ERROR", misled.id)}
    assert take_overshoots()
    assert solve(iterations=0).lower_bound == misled.lower_bound
    assert not take_overshoots()
