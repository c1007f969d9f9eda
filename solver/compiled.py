"""The decorators for compiled code."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from solver.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing and returns no array.

    Reference counting is off: on tuples of arrays it costs more than a short function's own work.
    """
    return _compile(function, _nrt=False)


def allocating_kernel(function: Function) -> Function:
    """Compile a function that may create arrays."""
    return _compile(function, _nrt=True)


def inner(function: Function) -> Function:
    """A `kernel` that only compiled code may call; doing without Python's entry point halves compile time."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def vector_kernel(function: Function) -> Function:
    """An `inner` function whose sums may be reordered, so that they run on vector instructions."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, fastmath={"reassoc", "nsz", "contract"})


def view(function: Function) -> Function:
    """A function that returns views of its arguments, which a `kernel` may do only when it is inlined."""
    return cast(Function, numba.njit(inline="always")(function))


def _compile(function: Function, **flags: Any) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **flags)(function)
    if numba.extending.is_jitted(compiled):  # it is not under NUMBA_DISABLE_JIT
        compiled._cache = KernelCache(function)  # as `cache=True` does with numba's own class
    return cast(Function, compiled)
