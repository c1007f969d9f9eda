"""The ready-made requests of the API reference, sent in its order to a real service."""

from contextlib import closing

from service.settings import Settings
from service.store import keys
from service.store.database import Database


def test_every_ready_made_body_works(deploy, sqlite_url):
    service, pasted, kinds = deploy(database_url=sqlite_url), {}, set()
    with closing(Database(Settings(database_url=sqlite_url))) as database, database.write() as session:
        service.sign_in(keys.add(session, "reader", "north", "admin")[1])
    service.start_worker()
    service.start_api()
    for path, item in service.http.get("/openapi.json").json()["paths"].items():
        filled = {each["name"]: each.get("example") for each in item.pop("parameters", ())}
        for method, operation in item.items():
            address = path.format(**filled | pasted)
            if "requestBody" not in operation:
                if method == "get" and filled and "run_id" not in filled:
                    assert service.http.get(address).status_code == 200, address
                continue
            body = operation["requestBody"]["content"]["application/json"]["example"]
            if "baseline_run_id" in body:
                body["baseline_run_id"] = pasted["run_id"]
            answer = service.http.request(method, address, json=body)
            assert answer.is_success, (address, answer.text)
            if answer.status_code == 202:
                run = service.wait_for_end(answer.json()["id"])
                assert run.status == "succeeded", address
                pasted.setdefault("run_id", run.id)
                kinds.add(answer.json()["kind"])
    assert kinds >= {"solve", "evaluate", "stress", "what-if", "compare"}
