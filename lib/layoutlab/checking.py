"""Another way to import `layoutlab.check`. planner/api/checking has the code."""

from layoutlab.planner.api.checking import Checked, check

__all__ = ["Checked", "check"]
