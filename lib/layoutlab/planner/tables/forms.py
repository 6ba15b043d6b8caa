"""The one place that decides which form a table has.

People lay out the same facts in several **forms**: flows may be a list, a chart with names, or a
chart without names. A reader describes each form that it knows, and `decide` tries them all. It
never takes the first that happens to work, because a later one may work too and mean something
else.
"""

from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, Protocol, TypeVar

from layoutlab.core.errors import InputError
from layoutlab.planner.tables.grids import Grid


class Content(Protocol):
    """What a form makes of a table."""

    @property
    def meaning(self) -> object:
        """A value that is equal for two contents if they give the same problem."""


ContentType = TypeVar("ContentType", bound=Content, covariant=True)


class Form(NamedTuple, Generic[ContentType]):
    """One way to lay out a table.

    Attributes:
        description: Such as "a chart without names".
        read: Returns None if the table does not have this shape. If it has the shape but some cell
            does not fit, it raises InputError. It writes no notes, as the form may lose.
        how_to_confirm: The edit after which no other form fits, such as "clear the first cell".
    """

    description: str
    read: Callable[[], ContentType | None]
    how_to_confirm: str = ""


def decide(grid: Grid, forms: Iterable[Form[ContentType]], expected: str) -> ContentType:
    """Read a table in the one form that fits all of its cells.

    Args:
        grid: The table.
        forms: The known forms. Put the most explicit first: if none fits, its error is reported.
        expected: What to ask for if the table has the shape of none.

    Returns:
        The content. Several forms may fit if they agree on what it means.

    Raises:
        InputError: No form fits, or several fit and give different problems.
    """
    fitting: list[tuple[Form[ContentType], ContentType]] = []
    misfits = []
    for form in forms:
        try:
            content = form.read()
        except InputError as misfit:
            misfits.append(misfit)
            continue
        if content is None:
            continue
        if all(content.meaning != earlier.meaning for _, earlier in fitting):
            fitting.append((form, content))

    if len(fitting) > 1:
        choices = [f"If it is {form.description}, {form.how_to_confirm}" for form, _ in fitting]
        raise InputError(
            f"{grid.origin}: found {grid.found}. It can be read in {len(fitting)} ways, which give "
            f"different problems. {'. '.join(choices)}"
        )
    if fitting:
        return fitting[0][1]
    if misfits:
        raise misfits[0]
    raise InputError(f"{grid.origin}: found {grid.found}; expected {expected}")
