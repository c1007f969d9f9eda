import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numba

from solver.formats.document import load_document
from solver.generate import generate_instance
from solver.methods import exact
from solver.model.options import Options
from solver.solve import solve
from solver.warmup import PARTS, processes, warm_up
from tests.solver.planner.documents import mixed_document


def compiled():
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("solver.")]
    kernels = [
        value for module in modules for value in vars(module).values() if numba.extending.is_jitted(value)
    ]
    return {(kernel.__name__, signature) for kernel in kernels for signature in kernel.signatures}


def news_and_late_kernels():
    news = []
    warm_up(news.append)
    before = compiled()
    instances = [load_document(mixed_document(seed, 5, 10)).instance for seed in range(8)]
    exact.SMALL = -1
    for instance in (*instances, generate_instance("ft", 0)):
        solve(instance, Options(iterations=5, time_limit=120))
    return news, {name for name, _ in compiled() - before}


def test_a_new_process_compiles_nothing_after_the_warm_up():
    warm_up()
    with ProcessPoolExecutor(1, get_context("spawn")) as process:  # here, other tests have loaded kernels
        assert process.submit(news_and_late_kernels).result() == ([], set())


def test_every_part_is_given_to_a_process_and_counted(monkeypatch):
    monkeypatch.setattr(processes, "MOST_PROCESSES", 1)
    said = []
    processes.compile_on_every_core(said.append)
    assert said[-1].endswith(f"{len(PARTS) - 1} of {len(PARTS)} parts")


def test_a_process_that_fails_leaves_the_compiling_to_the_caller(monkeypatch):
    monkeypatch.setattr(sys, "executable", "false")
    said = []
    processes.compile_on_every_core(said.append)
    assert len(said) == 1
