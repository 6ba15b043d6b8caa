"""What a paper says about itself, as `PAPER` in `replications/<kind>/__init__.py`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from layoutlab.core.parameters import Parameter, flag, path
from layoutlab.planner.api.kinds import KINDS


@dataclass(frozen=True, kw_only=True)
class PaperKind:
    """One paper of the compendium.

    Attributes:
        name: The name of its folders in `papers`, `replications` and `data`.
        notebook: The notebook's file name, without its suffix. It sets the order of the papers.
        authors: The paper's authors.
        own_parameters: The notebook's parameters. Their defaults are the paper's values.
        is_slow: Whether its notebook takes so long that it should start before the others.
    """

    name: str
    notebook: str
    authors: str
    own_parameters: Mapping[str, Parameter] = field(default_factory=dict)
    is_slow: bool = False

    @property
    def parameters(self) -> dict[str, Parameter]:
        """All parameters of the notebook: its own, and those that every paper's notebook has."""
        parameters = {
            **self.own_parameters,
            "reading": Parameter("", self._checked_reading),
            "as_printed": flag(False),
            "own_file": path(),
            "supplied": path(must_be_folder=True),
        }
        if self.name not in KINDS:  # nothing reads a user's tables for this problem
            del parameters["own_file"]
        return parameters

    def _checked_reading(self, given: Any) -> str:
        """A reading such as "u-v=printed", if the paper has these questions and answers."""
        from layoutlab.core.paper import Paper  # pandas is slow to import

        if not given:
            return ""
        Paper(self.name, reading=str(given)).answers  # noqa: B018  (it raises on a wrong reading)
        return str(given)

    def changed(self, values: Mapping[str, Any]) -> set[str]:
        """The names of the notebook's own parameters whose values differ from the paper's."""
        return {
            name
            for name, parameter in self.own_parameters.items()
            if name in values and values[name] != parameter.default
        }
