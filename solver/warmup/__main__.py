"""Compile the solver ahead of its first use."""

import sys
from functools import partial

from solver.warmup import warm_up

try:
    warm_up(partial(print, file=sys.stderr))
except KeyboardInterrupt:
    raise SystemExit(130) from None
