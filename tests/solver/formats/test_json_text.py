import json

import pytest

from solver.formats.errors import LimitError, UnreadableError
from solver.formats.json_text import parse_json
from solver.formats.limits import Limits
from solver.formats.text import decode
from tests.solver.formats.support import faults_of


@pytest.mark.parametrize(
    ("text", "pointer", "cause"),
    [
        (b'{"a": [1, NaN]}', "/a/1", "finite"),
        (b'{"a": -Infinity}', "/a", "finite"),
        (b'{"a": {"b": 1, "b": 2}}', "/a/b", "more than once"),
        (rb'["\u0000"]', "/0", "NUL"),
        (rb'{"\ud800": 1}', r"/\ud800", "surrogate"),
        pytest.param(b"[" + b"9" * 5000 + b"]", "/0", "finite", id="long integer"),
    ],
)
def test_what_strict_json_forbids(text, pointer, cause):
    (fault,) = faults_of(parse_json, text)
    assert fault.pointer == pointer
    assert cause in fault.detail


@pytest.mark.parametrize(
    "text",
    [b"", b'{"a": 1,}', b"\xff\xfe\0", b'"\0"', b"\x81\0\x8d", b"[" + b"9" * 5000 + b",]"],
    ids=range(6),
)
def test_unreadable_text(text):
    assert faults_of(parse_json, text, kind=UnreadableError)


def test_nesting_counts_only_brackets_outside_strings():
    value = [["\\", '"[[[[', "😀"], {}]
    assert parse_json(json.dumps(value).encode(), Limits(max_nesting=2)) == value
    for text in (json.dumps([value]).encode(), b"[" * 100_000):
        assert "max_nesting" in faults_of(parse_json, text, Limits(max_nesting=2), kind=LimitError)[0].detail


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    assert parse_json('{"city": "Zürich"}'.encode(encoding)) == {"city": "Zürich"}


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", "Zürich,Besançon,Málaga,Århus,12 €"),
        ("cp1250", "Łódź,Poznań,Wrocław,Kraków,Białystok"),
        ("cp1250", "Plzeň,Příbram,Děčín"),
        ("cp1251", "Москва,Казань,Самара,Новосибирск"),
    ],
)
def test_a_guessed_code_page_is_spelt_out(encoding, text):
    warnings = []
    assert decode(text.encode(encoding), warnings) == text
    assert encoding in warnings[0]


def test_a_named_code_page_is_used_only_for_what_is_not_unicode():
    warnings = []
    assert [decode("Plzeň".encode(saved), warnings, "cp1250") for saved in ("cp1250", "utf-8")] == [
        "Plzeň"
    ] * 2
    assert warnings == []


def test_too_little_text_to_tell_a_code_page_is_refused():
    assert (
        "--encoding"
        in faults_of(decode, "硫揃表カイスズ".encode("cp932"), [], kind=UnreadableError)[0].detail
    )


def test_damaged_utf8_is_not_taken_for_a_code_page():
    (fault,) = faults_of(decode, "Zürich\nKöln\n".encode() + b"\xe9", [], kind=UnreadableError)
    assert "line 3" in fault.detail
