"""Checking a solution that someone hands in. Each kind's own part is in its `given` module."""

from .checked import Checked
from .judging import check

__all__ = ["Checked", "check"]
