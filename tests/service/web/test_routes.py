import gzip
import re

import pytest

from tests.service.web import networks


@pytest.mark.parametrize("path", ["/", "/docs"])
def test_pages_and_their_files_need_no_key_and_allow_nothing_inline_or_foreign(make_api, path):
    api = make_api(api_keys=("a-key",))
    page = api.get(path)
    directives = [each.split() for each in page.headers["Content-Security-Policy"].split(";")]
    policy = {name: sources for name, *sources in directives}
    assert (policy["default-src"], policy["script-src"]) == (["'none'"], ["'self'"])
    assert not re.search(r"unsafe|http|\*", str(policy))
    files = re.findall(r'(?:src|href)="(static/[^"]+)"', page.text)
    assert {api.get(f"/{file}", buffered=True).status_code for file in files} == {200}


def test_libraries_are_compressed_and_cached_and_nothing_else_is_served_from_packages(make_api):
    api, path = make_api(), "/static/libraries/swagger-ui.css"
    plain, packed = api.get(path), api.get(path, headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(packed.data) == plain.data
    assert api.get(path, headers={"If-None-Match": plain.headers["ETag"]}).status_code == 304
    for other in ("/static/libraries/LICENSE", "/static/../pages.py"):
        assert api.get(other).status_code == 404


def test_the_example_can_be_stored_and_is_drawn_at_its_coordinates(make_api):
    api = make_api()
    example = api.get("/v1/example").json
    layout = api.get(f"{api.post('/v1/instances', json=example).location}/layout").json
    assert layout == {"automatic": False, "nodes": example["nodes"]}


def test_a_layout_for_a_run_needs_its_solution(make_api):
    api = make_api()
    instance = api.post("/v1/instances", json=networks.parallel()).location
    queued = api.post(f"{instance}/runs").json["id"]
    assert [api.get(f"{instance}/layout?run_id={run}").status_code for run in (queued, "none")] == [409, 404]
