"""The real HTTP server, beside clients that stall and behind a proxy."""

import gzip
import json
import re
import select
import shutil
import socket
from contextlib import ExitStack, suppress
from pathlib import Path

import httpx
import pytest

from service.client import Client
from tests.conftest import migrated, require
from tests.processes import QUICK, Deployment
from tests.samples import tiny
from tests.servers import Nginx, daemon_program, wait_for

HALF_A_REQUEST = b"GET /healthz HTTP/1.1\r\nHost: loc"
HALF_AN_UPLOAD = b"POST /v1/instances HTTP/1.1\r\nHost: localhost\r\nContent-Length: 200000000\r\n\r\n{"


def start(directory, **settings):
    service = Deployment(directory, database_url=migrated(f"sqlite:///{directory}/db"), **QUICK | settings)
    service.start_api()
    return service


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    """It drops no client while a test lasts."""
    with start(tmp_path_factory.mktemp("patient"), client_timeout_seconds=3600) as started:
        yield started


def connect(service, data):
    client = socket.create_connection(("127.0.0.1", service.port), timeout=60)
    client.sendall(data)
    return client


def answer_on(client):
    with client, client.makefile("rb") as stream:
        head, _, body = stream.read().partition(b"\r\n\r\n")
    assert b"Content-Type: application/problem+json" in head
    return int(head.split()[1]), json.loads(body)


def test_stalled_clients_hold_up_nobody(service):
    with ExitStack() as stalled:
        for data in (b"", HALF_A_REQUEST, HALF_AN_UPLOAD) * 40:
            stalled.enter_context(connect(service, data))
        for path in ("/healthz", "/readyz", "/v1/runs"):
            assert httpx.get(service.url + path, timeout=60).status_code == 200
        assert service.http.post("/v1/instances", json=tiny(1)).status_code == 201


def test_a_request_that_arrives_with_the_unread_body_of_the_last_is_answered(service):
    first = b"PUT /healthz HTTP/1.1\r\nHost: localhost\r\nContent-Length: 2\r\n\r\n{}"
    second = b"GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n"
    with connect(service, first + second) as client, client.makefile("rb") as stream:
        assert re.findall(rb"HTTP/1.1 (\d+)", stream.read()) == [b"405", b"200"]


def test_a_client_that_stalls_trickles_or_never_reads_is_dropped(tmp_path):
    with start(tmp_path, client_timeout_seconds=0.5) as service:
        request, upload = connect(service, HALF_A_REQUEST), connect(service, HALF_AN_UPLOAD)
        library = b"GET /static/libraries/plotly.min.js HTTP/1.1\r\nHost: localhost\r\n\r\n"
        with connect(service, 20 * library), connect(service, HALF_A_REQUEST) as trickle, request:
            with suppress(ConnectionError):
                while not select.select([trickle], [], [], 0.05)[0]:
                    trickle.sendall(b"a")
            assert request.recv(1) == b""
            status, problem = answer_on(upload)
            assert (status, "HEDGENET_CLIENT_TIMEOUT_SECONDS" in problem["detail"]) == (408, True)
            wait_for(lambda: service.parts[0].log().count("slow client dropped") >= 4, "all four to go")
        assert "Traceback" not in service.parts[0].log()


def test_a_body_that_is_cut_short_is_not_taken_for_a_whole_one(service):
    client = connect(service, HALF_AN_UPLOAD[:-1] + json.dumps(tiny()).encode())
    client.shutdown(socket.SHUT_WR)
    assert answer_on(client)[0] == 400


def chunked(data):
    return b"%x\r\n%s\r\n" % (len(data), data)


def send_chunks(service, chunks, header=b"Accept: */*", line=b"POST /v1/instances"):
    head = b"%s HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n%s\r\n\r\n" % (line, header)
    client = connect(service, head + chunks)
    client.shutdown(socket.SHUT_WR)
    return client


WHOLE, LAST = chunked(json.dumps(tiny(3)).encode()), b"0\r\n\r\n"
FORM, GZIP = b"Content-Type: multipart/form-data; boundary=b", b"Content-Encoding: gzip"
BROKEN_BODIES = {
    "size": (b"zz\r\n{}\r\n" + LAST,),
    "endless size": (b"1" * 20_000,),
    "extension": (b"2;a\rb\r\n{}\r\n" + LAST,),
    "terminator": (b"2\r\n{}XX" + LAST,),
    "half a chunk": (WHOLE[:-9],),
    "no last chunk": (WHOLE,),
    "trailer": (WHOLE + b"0\r\nAuthorization Bearer secret\r\n\r\n",),
    "long trailer": (WHOLE + b"0\r\nA: " + b"a" * 90_000 + b"\r\n\r\n",),
    "form": (chunked(b"--b\r\n") + b"zz\r\n", FORM),
    "half a form": (chunked(b'--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n{') + LAST, FORM),
    "half a gzip": (chunked(gzip.compress(b"{}")[:-5]) + LAST, GZIP),
    "no gzip": (WHOLE + LAST, GZIP),
}


@pytest.mark.parametrize("line", [b"POST /v1/instances", b"POST /v1/instances/any/runs"])
@pytest.mark.parametrize("name", BROKEN_BODIES)
def test_a_malformed_chunked_body_is_a_400(service, name, line):
    status, problem = answer_on(send_chunks(service, *BROKEN_BODIES[name], line=line))
    assert status == 400, problem
    assert "secret" not in service.parts[0].log() + problem["detail"]


@pytest.mark.parametrize(
    ("line", "chunks", "status"),
    [(b"POST /v1/instances", WHOLE + b"0\r\nA: b\r\n\r\n", b"201"), (b"GET /v1/runs", b"zz\r\n", b"200")],
    ids=["well formed", "not needed"],
)
def test_other_chunked_requests_get_their_one_answer(service, line, chunks, status):
    with send_chunks(service, chunks, line=line) as client, client.makefile("rb") as stream:
        assert re.findall(rb"HTTP/1.1 (\d+)", stream.read()) == [status]


@pytest.mark.parametrize(
    ("head", "status"),
    [
        (b"GET /" + b"a" * 9000 + b" HTTP/1.1", 414),
        (b"GET / HTTP/1.1\r\nCookie: " + b"a" * 90_000, 431),
        (b"GET / HTTP/1.1\r\nAuthorization Bearer secret", 400),
        (b"nonsense", 400),
    ],
    ids=["address", "header", "colon", "line"],
)
def test_what_is_not_valid_http_gets_a_problem_document_too(service, head, status):
    given, problem = answer_on(connect(service, head + b"\r\n\r\n"))
    assert (given, problem["status"]) == (status, status)
    assert "secret" not in service.parts[0].log()


def test_probes_and_metrics_outlast_a_cleaner_of_temporary_files_and_a_lost_process(service):
    def count():
        labels = 'method="GET",route="/docs",status="200"'
        return float(re.search(rf"_count{{{labels}}} (.*)", service.http.get("/metrics").text)[1])

    service.http.get("/docs")
    before = count()
    for path in service.directory.iterdir():  # its TMPDIR
        if path.is_dir() and path.name != ".hedgenet":
            shutil.rmtree(path)
    for process in service.parts[0].descendants():
        process.kill()
    wait_for(service.answers, "a new process")
    assert service.http.get("/docs").status_code == 200
    assert count() == before + 1


def test_the_proxy_of_the_operations_page_serves_it_under_a_prefix(service):
    require(daemon_program("nginx"), "nginx")
    page = (Path(__file__).parents[2] / "docs" / "operations.md").read_text()
    locations = re.search(r"```nginx\n(.*?)```", page, re.DOTALL)[1].replace("8000", str(service.port))
    with Nginx(locations) as proxy, httpx.Client(base_url=proxy.url, timeout=60) as http:
        stored = http.post("/plan/v1/instances", json=tiny(2))
        run = http.post(stored.headers["Location"] + "/runs")
        assert run.headers["Location"] == f"/plan/v1/runs/{run.json()['id']}"
        with Client(f"{proxy.url}/plan") as client:
            assert client.cancel(run.json()["id"]).status == "cancelled"
        assert http.get("/plan/openapi.json").json()["servers"] == [{"url": "/plan"}]
        for link in re.findall(r'(?:src|href)="([^"]*)"', http.get("/plan/docs").text):
            assert http.get(httpx.URL("/plan/docs").join(link)).status_code == 200
