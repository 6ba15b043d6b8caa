"""The table `flows` as a matrix for each period, and warnings that it may be misread."""

import numpy as np

from layoutlab.dynamic.problem import MAX_FLOWS, check_size
from layoutlab.tables import Table
from layoutlab.tables.headers import is_numeric
from layoutlab.tables.notes import Notes, listed

MAX_PERIOD_NUMBER = 1e12  # periods may start at any number, such as a year


def flow_matrices(table: Table, names: tuple[str, ...]) -> np.ndarray:
    """The flows by [period, from, to]. A flow that is not listed is 0."""
    table.limit(MAX_FLOWS, "flows")
    if "period" in table:
        periods = table.numbers("period", low=0, high=MAX_PERIOD_NUMBER, whole=True).astype(int)
    else:
        periods = np.ones(len(table), dtype=int)
    all_periods = range(periods.min(), periods.max() + 1)
    check_size(table.origin, len(names), len(all_periods))
    _refuse_missing_period(table, periods, all_periods)

    source = table.indices("from", names)
    target = table.indices("to", names)
    table.distinct(zip(periods.tolist(), source.tolist(), target.tolist()), "to", "flow")
    amounts = table.numbers("flow", low=0)
    table.refuse((source == target) & (amounts > 0), "to", "a flow from a department to itself")
    flows = np.zeros((len(all_periods), len(names), len(names)))
    flows[periods - all_periods.start, source, target] = amounts
    return flows


def _refuse_missing_period(table: Table, periods: np.ndarray, all_periods: range) -> None:
    missing = set(all_periods) - set(periods.tolist())
    if missing:
        period = next(iter(missing))
        first_later_row = int(np.argmax(periods > period))
        cause = f"period {period} has no flows; if that is meant, list one flow of 0 for it"
        table.fail(first_later_row, "period", cause)


def warn_of_unread_periods(table: Table, notes: Notes) -> None:
    """Warn if there is no column `period`, but an unused column of text that may be meant as it."""
    text_columns = [repr(label) for label, cells in table.spare.items() if not is_numeric(cells)]
    if "period" not in table and text_columns:
        notes.warn(f"{table.origin}: read as one period, without {listed(text_columns)}")


def warn_of_totals(table: Table, flows: np.ndarray, names: tuple[str, ...], notes: Notes) -> None:
    """Warn if the last department's row and column are the sums of all the others."""
    others = flows[:, :-1, :-1]
    last_column = flows[:, :-1, -1]
    last_row = flows[:, -1, :-1]
    looks_like_totals = (
        np.count_nonzero(others) > 1
        and np.allclose(others.sum(axis=2), last_column, atol=0)
        and np.allclose(others.sum(axis=1), last_row, atol=0)
    )
    if looks_like_totals:
        notes.warn(f"{table.origin}: {names[-1]!r} is a department, but looks like totals")
