"""The decorators that compile kernels, the solvers' inner loops, with numba.

numba's cache notices edits only in a kernel's own file. So a kernel calls no function and reads no
constant from another file: whatever it needs from there is passed in as an argument. The one
exception is vectors.py, whose functions are like instructions of the processor and never change.
"""

from collections.abc import Callable
from typing import Any

from numba import njit

COMMON_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",  # no test for a division by zero
    "no_cfunc_wrapper": True,  # nothing calls a kernel from C, and the wrapper takes time to build
}
INLINE_OPTIONS: dict[str, Any] = COMMON_OPTIONS | {"forceinline": True, "_nrt": False}


def compiled(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a kernel that is cached on disk, and that lets other threads run beside it."""
    options |= COMMON_OPTIONS | {"nogil": True}
    try:
        return njit(cache=True, **options)(function)
    except RuntimeError:  # nowhere to keep a cache, as in a read-only install without a home
        return njit(**options)(function)


def borrowing(function: Callable[..., Any]) -> Any:
    """Compile a kernel that only borrows its caller's arrays, and may not allocate any.

    It counts no references to arrays. Threads that share an array would fight over that count.
    """
    return compiled(function, _nrt=False)


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a helper into the kernels that call it. As with `borrowing`, it may not allocate."""
    return njit(**INLINE_OPTIONS)(function)


def kernel_only(function: Callable[..., Any]) -> Any:
    """Like `inlined`, for a helper that only kernels call. Never call it from Python.

    It gets no wrapper for Python, which is slow to compile if the arguments hold many arrays.
    """
    options: dict[str, Any] = INLINE_OPTIONS | {"no_cpython_wrapper": True}
    return njit(**options)(function)
