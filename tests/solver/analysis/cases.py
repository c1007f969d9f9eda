"""Small instances with every design priced by the oracle, and a check of a result's shape."""

import itertools
import json
import os
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from service.api.schemas.answers import RESULT_SCHEMAS
from solver.analysis.inquiry import Inquiry
from solver.analysis.tables import result_tables
from solver.formats.table import to_csv_zip
from solver.model.options import Options
from tests.solver import oracle
from tests.solver.random_instances import random_instance

SEEDS = range(int(os.environ.get("BRUTE_FORCE_SEEDS", 6)))
PLANNER_SEEDS = range(int(os.environ.get("BRUTE_FORCE_SEEDS", 4)))
_SCHEMAS = {schema().fields["kind"].validate.choices[0]: schema() for schema in RESULT_SCHEMAS}


@cache
def small(seed):
    """Cheap edges and tight capacities make designs differ, in cost and in risk."""
    instance = random_instance(seed, nodes=4, edges=6, scenarios=3)
    return replace(instance, fixed_cost=instance.fixed_cost // 2, capacity=np.ceil(instance.capacity * 0.6))


@cache
def all_designs(instance):
    """Each design with its routing cost by scenario, which is inf where it fails. The largest comes first."""
    priced = []
    for choice in itertools.product([True, False], repeat=int(instance.optional.sum())):
        design = instance.required.copy()
        design[instance.optional] = choice
        priced.append((design, oracle.scenario_costs(instance, design)))
    return priced


def inquiry(instance, earlier=None, on_result=None, should_stop=None, **options):
    options = Options(**{"gap": 0, "time_limit": 120} | options)
    return Inquiry(instance, options, on_result=on_result, should_stop=should_stop, earlier=earlier)


def checked(result):
    """The result, if it is strict JSON of the documented shape and can be exported."""
    assert _SCHEMAS[result["kind"]].validate(json.loads(json.dumps(result, allow_nan=False))) == {}
    tables = result_tables(result)
    assert len({table.name for table in tables}) == len(tables)
    assert to_csv_zip(tables)
    return result


def near(value):
    """What a document should say for a figure of the oracle."""
    return pytest.approx(value, rel=1e-7, abs=1e-7) if np.isfinite(value) else None


def names(ids, mask):
    return list(itertools.compress(ids, mask))
