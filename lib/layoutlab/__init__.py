"""Five facility-layout papers, replicated, and their methods for your own plant."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .answer import Answer
    from .api import example, export, read, solve, template
    from .budget import Budget
    from .checking import Checked, check
    from .errors import CheckError, InputError, InputWarning
    from .sweeping import sweep

__version__ = "0.1.0"
__all__ = [
    "Answer",
    "Budget",
    "CheckError",
    "Checked",
    "InputError",
    "InputWarning",
    "check",
    "example",
    "export",
    "read",
    "solve",
    "sweep",
    "template",
]


def __getattr__(name: str) -> Any:
    """Load on first use, so that `layoutlab --help` does not wait for pandas."""
    if name not in __all__:
        raise AttributeError(f"module 'layoutlab' has no attribute {name!r}")
    modules = (
        import_module(f"layoutlab.{module}")
        for module in ("errors", "budget", "answer", "api", "sweeping", "checking")
    )
    return next(getattr(module, name) for module in modules if hasattr(module, name))


def __dir__() -> list[str]:
    return __all__
