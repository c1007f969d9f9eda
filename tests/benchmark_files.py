"""The benchmark instances, which are not part of the project."""

import os
from pathlib import Path

import pytest

BENCH = Path(os.environ.get("HEDGENET_BENCH") or Path(__file__).parents[2] / "shared" / "bench")

needs_bench = pytest.mark.skipif(not BENCH.is_dir(), reason="no benchmark folder: set HEDGENET_BENCH")
