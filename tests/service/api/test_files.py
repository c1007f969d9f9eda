import gzip
import io
import zipfile

import pytest

from solver.formats.instance_tables import instance_tables
from solver.formats.limits import Limits
from solver.formats.table import MEDIA_TYPES, Table, to_csv, to_csv_zip, to_workbook
from tests.samples import tiny
from tests.service.api.conftest import pointers

TABLES = instance_tables(tiny())
DOW = b"title\r\n2 1 1\r\n1 2 3 10 5 1 1\r\n1 2 4\r\n"


def zipped(name, content):
    data = io.BytesIO()
    with zipfile.ZipFile(
        data, "w", zipfile.ZIP_STORED if name.endswith("xlsx") else zipfile.ZIP_DEFLATED
    ) as archive:
        archive.writestr(name, content)
    return data.getvalue()


def upload(api, *files, query=""):
    parts = [(io.BytesIO(content), name) for name, content in files]
    return api.post(f"/v1/instances{query}", data={"files": parts}, content_type="multipart/form-data")


def test_every_way_to_send_tables_gives_one_instance(make_api):
    api, workbook = make_api(), to_workbook(TABLES)
    first = upload(api, ("Plan 2027.XLSX", workbook))
    others = [
        upload(api, *((f"{table.name}.csv", to_csv(table)) for table in TABLES)),
        upload(api, ("tables.zip", to_csv_zip(TABLES)), ("", b"")),
        api.post("/v1/instances", data=workbook, content_type=MEDIA_TYPES[".xlsx"]),
        api.post("/v1/instances", data=workbook, content_type="application/x-www-form-urlencoded"),
        api.post("/v1/instances", data=gzip.compress(workbook), headers={"Content-Encoding": "gzip"}),
        api.post("/v1/instances", data=zipped("plan.xlsx", workbook)),
        *(
            api.post("/v1/instances", data=api.get(f"{first.location}/export?format={kind}").data)
            for kind in ("xlsx", "zip")
        ),
    ]
    assert first.status_code == 201
    assert first.json["network_id"] == api.post("/v1/instances", json=tiny()).json["network_id"]
    assert [(each.status_code, each.json["id"]) for each in others] == [(200, first.json["id"])] * len(others)


def test_a_dow_file_alone_or_with_its_scenarios(make_api):
    api = make_api()
    for body in (DOW, DOW.partition(b"\n")[2], DOW.decode().encode("utf-16"), b"\xef\xbb\xbf" + DOW[7:]):
        assert api.post("/v1/instances?dry_run=true", data=body, content_type="text/plain").json["directed"]
    assert api.post("/v1/instances?filename=c1.dow", data=DOW).status_code == 201
    both = upload(api, ("demands.txt", b"2\n0.5 3\n0.5 6\n"), ("net.dow", DOW))
    assert both.json["dimensions"]["scenarios"] == 2


def test_the_template_uploads_as_it_is(make_api):
    api = make_api()
    template = api.get("/v1/template")
    assert template.headers["Content-Disposition"] == 'attachment; filename="hedgenet-template.xlsx"'
    assert upload(api, ("template.xlsx", template.data)).json["warnings"] == []


def test_a_named_code_page_is_used(make_api):
    api = make_api()
    edges = ("edges.csv", "from,to,fixed_cost\nŁódź,b,1\n".encode("cp1250"))
    goods = ("commodities.csv", "origin,destination,demand\nŁódź,b,1\n".encode("cp1250"))
    assert (
        "Łódź"
        in api.get(f"{upload(api, edges, goods, query='?encoding=cp1250').location}/document").json["nodes"]
    )
    assert pointers(upload(api, edges, goods, query="?encoding=idna")) == ["/encoding"]


def test_the_size_limit_holds_before_and_after_unpacking(make_api):
    api = make_api(limits=Limits(max_bytes=20_000))
    padded = b"from,to,fixed_cost\n" + b"\n" * 30_000
    for response in (
        upload(api, ("edges.csv", padded)),
        upload(api, ("tables.zip", zipped("edges.csv", padded))),
        api.post("/v1/instances", data=zipped("edges.csv", padded)),
        api.post("/v1/instances", data=to_workbook([*TABLES, Table("notes", ("a",), [[1]] * 2000)])),
    ):
        assert (response.status_code, "HEDGENET_MAX_BYTES" in response.json["detail"]) == (413, True)


@pytest.mark.parametrize(
    ("files", "status", "cause"),
    [
        ([], 400, "no file"),
        ([("a.csv", b"x"), ("a.csv", b"y")], 422, "two files called"),
        ([(f"{number}.csv", b"x") for number in range(101)], 422, "more than 100 parts"),
        ([("plan.pdf", b"%PDF")], 400, "cannot tell the format"),
        ([("plan.xlsx", b"PK\x03\x04")], 400, "plan.xlsx"),
        (
            [
                ("edges.csv", b"from,to,fixed_cost\na,b,n/a\n"),
                ("commodities.csv", b"origin,destination,demand\na,b,1\n"),
            ],
            422,
            "row 2",
        ),
    ],
)
def test_a_bad_upload_is_refused_with_its_cause(make_api, files, status, cause):
    response = upload(make_api(), *files)
    assert response.status_code == status
    assert cause in response.json["detail"]


def test_a_broken_form_is_refused(make_api):
    api = make_api()
    field = b'--b\r\nContent-Disposition: form-data; name="files"\r\n\r\n{}\r\n--b--\r\n'
    cases = [
        ("", field, 400),
        ("; boundary=b", field[:50], 400),
        ("; boundary=é", field, 400),
        ("; boundary=b", field, 422),
    ]
    for parameters, body, status in cases:
        response = api.post("/v1/instances", data=body, content_type=f"multipart/form-data{parameters}")
        assert response.status_code == status, response.json
