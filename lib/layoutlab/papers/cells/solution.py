"""The keys of a solution in JSON."""

from layoutlab.core.files import Record

CellLabel = float | str  # we number the cells from 1, but a user may choose any labels


def cell_labels(record: Record) -> list[CellLabel]:
    """The labels of the cells that have a machine or a part: numbers first, and then texts."""
    labels = {*record["machine_cell"].values(), *record["part_cell"].values()}
    return sorted(labels, key=lambda label: (isinstance(label, str), label))


def cell_indices(record: Record) -> dict[CellLabel, int]:
    """For each label, its position in `cell_labels`, counted from 0."""
    return {label: index for index, label in enumerate(cell_labels(record))}
