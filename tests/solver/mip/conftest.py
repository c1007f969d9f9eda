import pytest

from solver.mip.process import MipSolver


@pytest.fixture(scope="module")
def mip():
    with MipSolver() as solver:
        yield solver
