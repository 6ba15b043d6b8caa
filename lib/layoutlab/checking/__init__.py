"""Checking a solution that someone hands in. Each kind's own part is in its `given` module."""

from layoutlab.checking.checked import Checked
from layoutlab.checking.solutions import check

__all__ = ["Checked", "check"]
