"""Documents, comparisons and workbooks for the tests of the formats."""

import io
import zipfile
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest
import xlsxwriter
from hypothesis import strategies as st

from solver.formats.errors import InputError
from solver.formats.schema import COST_KEYS


def by_commodity(instance):
    """With a column of costs for each commodity, since how they fall into classes depends on spelling."""

    def spread(cost):
        return cost[..., instance.cost_class] if cost.shape[-1] > 1 else cost

    return replace(
        instance,
        unit_cost=spread(instance.unit_cost),
        nodes=replace(instance.nodes, unit_cost=spread(instance.nodes.unit_cost)),
        cost_class=np.arange(instance.num_commodities),
    )


def assert_same_instance(one, other):
    _assert_same_fields(by_commodity(one), by_commodity(other))


def _assert_same_fields(one, other):
    for field in fields(one):
        left, right = getattr(one, field.name), getattr(other, field.name)
        if field.name == "probability":
            np.testing.assert_allclose(left, right, rtol=1e-14)
        elif field.name == "rules":
            assert [rule._replace(assets=list(rule.assets)) for rule in left] == [
                rule._replace(assets=list(rule.assets)) for rule in right
            ]
        elif is_dataclass(left):
            _assert_same_fields(left, right)
        elif isinstance(left, np.ndarray):
            np.testing.assert_array_equal(left, right, field.name, strict=True)
        else:
            assert left == right, field.name


def faults_of(read, *arguments, kind=InputError):
    with pytest.raises(kind) as caught:
        read(*arguments)
    return caught.value.faults


def zipped(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def workbook(sheets, touch_up=lambda book, sheets: None):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows):
                sheet.write_row(line, 0, row)
        touch_up(book, book.sheetnames)
    return data.getvalue()


AWKWARD_IDS = [
    "e\u0301",
    *("=SUM(A1)", "'=x", "''", "+1", "-7.0", "@a", "7.0", "7", "007", "7.5", "1.2E+11", " a", "a ", " "),
    *(
        "a\r\nb",
        "a,b;c",
        '"',
        '\'"a"',
        "'s-Hertogenbosch",
        "#N/A",
        "_x0041_",
        "<r>a</r>",
        "TRUE",
        "id",
        "a/~b",
    ),
]
_texts = st.sampled_from(AWKWARD_IDS) | st.text(
    st.characters(codec="utf-8", min_codepoint=1), min_size=1, max_size=5
)
_numbers = st.integers(0, 2000) | st.floats(0, 1e6) | st.sampled_from([1.234, 0.1 + 0.2])
_metadata = st.dictionaries(_texts, _texts | st.lists(_numbers, max_size=2), max_size=2)


def _per(ids, values):
    full = st.lists(values, min_size=len(ids), max_size=len(ids))
    return full | st.dictionaries(st.sampled_from(ids), values)


@st.composite
def documents(draw):
    """Valid documents that use every key, in every form."""
    nodes, edges, goods, scenarios = (
        draw(st.lists(_texts, min_size=least, max_size=3, unique=True)) for least in (2, 1, 1, 0)
    )
    cost = st.none() | _numbers | _per(goods, _numbers)

    def record(given, **optional):
        return given | draw(st.fixed_dictionaries({}, optional={**optional, "metadata": _metadata}))

    def link(name, keys, **optional):
        return record(
            dict(zip(("id", *keys), (name, *draw(st.permutations(nodes))[:2], draw(_numbers)), strict=True)),
            **optional,
        )

    status = st.sampled_from(["candidate", "required", "forbidden"])
    edge_values = {"capacity": st.none() | _numbers, "status": status, **dict.fromkeys(COST_KEYS, cost)}
    overrides = {"demand": _per(goods, _numbers), "capacity": _per(edges, st.none() | _numbers)}
    overrides |= dict.fromkeys(COST_KEYS, _per(edges, cost))
    parts = {
        "nodes": [
            name if draw(st.booleans()) else record({"id": name, "x": -draw(_numbers), "y": 1})
            for name in nodes
        ],
        "edges": [link(name, ("source", "target", "fixed_cost"), **edge_values) for name in edges],
        "commodities": [
            link(name, ("origin", "destination", "demand"), unmet_penalty=_numbers) for name in goods
        ],
        "scenarios": [record({"id": name}, **overrides) for name in scenarios] or None,
    }
    return record(parts, name=_texts, directed=st.booleans())
