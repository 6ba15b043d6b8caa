"""How kernels are compiled.

numba's cache misses edits to a callee in another file, so a kernel calls only its own file's.
"""

from collections.abc import Callable
from typing import Any

from numba import njit


def compiled(function: Callable[..., Any], **options: Any) -> Any:
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return njit(cache=True, **options)(function)
    except RuntimeError:  # nowhere to keep a cache, as in a read-only install without a home
        return njit(**options)(function)


def borrowing(function: Callable[..., Any]) -> Any:
    """For a kernel that does not allocate. Threads would fight over reference counts."""
    return compiled(function, _nrt=False)


def inlined(function: Callable[..., Any]) -> Any:
    """For helpers in hot loops. They may not allocate, and so skip counting array references."""
    options: dict[str, Any] = {"forceinline": True, "_nrt": False, "error_model": "numpy"}
    options["no_cfunc_wrapper"] = True  # it only takes time to compile
    return njit(**options)(function)
