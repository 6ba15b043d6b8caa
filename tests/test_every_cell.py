"""Change any one filled cell: the problem changes, or a message names the cell's column or row."""

import re
import tempfile
from pathlib import Path

import numpy as np
import pytest

import layoutlab
from human_forms import PAPERS, pick, sometimes, with_column, write
from layoutlab import InputError
from layoutlab.planner.api.kinds import KINDS
from layoutlab.planner.tables.declarations import all_entries, declaration_of

pytestmark = pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")

TITLE = "Plant 2, March"
DATE = ["Year", "2026"]
REMARK = "as discussed"
STRAY_COLUMNS = [("Maker", "Ajax"), ("Power (kW)", "7.5"), ("Checked", "yes"), ("unit", "Hall B")]
# These label a line whose cells speak for themselves, as a column of names or of max and min does.
LABELS = {"name", "Layout", "Department", "Machine", "Part", "part", "Product", "From\\To"}
LABELS |= {"route", "Routing", "sequence", "Min/Max", "Objective", "direction", "Function", "f"}
LABELS |= {"from", "criterion"}
CHANGES = 25  # of each random input


def dressed_example(kind, rng):
    """A kind's template, with what people add: titles, row numbers, and columns of their own."""
    tables = {}
    for name, frame in layoutlab.example(kind).items():
        rows = [list(frame.columns), *frame.astype(object).fillna("").to_numpy().tolist()]
        rows = [
            [f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in row] for row in rows
        ]
        count = len(rows) - 1
        if name != "closeness":
            header, cell = pick(rng, *STRAY_COLUMNS)
            if name != "settings" or header != "unit":
                rows = with_column(rows, header, [cell] * count)
            rows = [[str(number or "No."), *row] for number, row in enumerate(rows)]
        if "remarks" not in rows[0] and sometimes(rng, 0.5):
            rows = with_column(rows, "remarks", [REMARK] * count)
        tables[name] = [DATE, *rows] if sometimes(rng) else [[TITLE], *rows]
    return tables | {"last year": [["name", "count"], ["old", "3"]]}


def outcome(kind, tables, folder):
    """The problem's content, or None if it is refused, and what the user is warned of."""
    folder = Path(tempfile.mkdtemp(dir=folder)) / "in"
    try:
        problem = layoutlab.read(kind, write(tables, folder, np.random.default_rng(0)))
    except InputError as refusal:
        return None, str(refusal)
    fields = [
        one.tolist() if isinstance(one, np.ndarray) else one for one in vars(problem).values()
    ]
    notes = problem.input_notes()
    renamed = re.findall(r"'[^']+' as \w+", " ".join(notes["read"]))  # headers of the user's own
    return repr(fields), "\n".join([*notes["warnings"], *renamed])


def changes_of(cell):
    """A number gets two changes, as of a step's number only the order counts."""
    if re.fullmatch(r"-?[\d.]+", cell):
        return [f"{float(cell) + 137:g}", "0" if float(cell) else "1"]
    return ["A" if cell in tuple("EIOUX") else "zzz"]


def header_above(rows, row, column):
    above = [
        str(cells[column])
        for cells in rows[: row + 1]
        if len(cells) > max(column, 1) and cells != DATE
    ]
    return next((text for text in above if text), str(rows[row][column]))


def says_nothing(kind, name, rows, row, column):
    """Whether a cell is a remark, or a fact that no layout can depend on."""
    cell = rows[row][column]
    header = header_above(rows, row, column).casefold()
    below = [cells[column] for cells in rows[row + 1 :] if len(cells) > column]
    heads_nothing = header == str(cell).casefold() and not any(
        one not in ("", "-") for one in below
    )
    is_label = cell in LABELS or (header in ("part", "product") and kind in ("dynamic", "workshop"))
    may_price_no_flow = name == "costs" and re.fullmatch(r"\d+", str(cell))
    is_idle_step = header in ("step", "op", "sequence") and kind in ("cells", "workshop")
    is_remark = cell in ("", TITLE, REMARK) or header in ("remarks", "notes", "why")
    return is_remark or heads_nothing or is_label or is_idle_step or may_price_no_flow


def is_noticed(kind, tables, before, place, new, folder):
    name, row, column = place
    rows = [list(cells) for cells in tables[name]]
    old = str(rows[row][column])
    rows[row][column] = new
    after, told = outcome(kind, tables | {name: rows}, folder)
    if after not in (None, before):
        return True
    marks = [repr(header_above(rows, row, column)), repr(old), new, f"table {name!r}"]
    if after is None and re.search(rf"\b{new}\b", told.partition(": ")[2]):
        return True
    if after is None:  # a changed header or name shows up as a fault of its table
        marks += [f"{name}.csv", header_above(rows, row, column).split()[0]]
    marks = [mark for mark in marks if not re.fullmatch(r"[\d.]+|.", mark)]
    return any(mark in told for mark in marks) or re.search(rf"rows? (\d+, )*{row + 1}\b", told)


def unnoticed_changes(kind, tables, rng, folder, count=CHANGES):
    """The places, among some random ones, whose change goes unnoticed. None if it is refused."""
    before, _ = outcome(kind, tables, folder)
    if before is None:
        return None
    places = [
        (name, row, column)
        for name, rows in tables.items()
        for row, cells in enumerate(rows)
        for column in range(len(cells))
        if not says_nothing(kind, name, rows, row, column)
    ]
    unnoticed = []
    for index in rng.permutation(len(places))[:count]:
        name, row, column = place = places[index]
        cell = str(tables[name][row][column])
        if not any(
            is_noticed(kind, tables, before, place, new, folder) for new in changes_of(cell)
        ):
            unnoticed.append((*place, cell))
    return unnoticed


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_a_template_with_cells_of_peoples_own(kind, tmp_path):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        assert unnoticed_changes(kind, dressed_example(kind, rng), rng, tmp_path) == [], seed


@pytest.mark.slow
@pytest.mark.parametrize("kind", PAPERS)
def test_the_other_forms_that_people_write(kind, tmp_path):
    outcomes = []
    for seed in range(20):
        rng = np.random.default_rng(seed)
        outcomes.append(unnoticed_changes(kind, PAPERS[kind][0](rng).tables, rng, tmp_path, 8))
    assert [one for one in outcomes if one] == []
    assert outcomes.count([]) > 15


def test_the_declarations_are_whole():
    with_other_names = [one.column or one.table for one in all_entries() if one.other_names]
    assert len(set(with_other_names)) == len(with_other_names)
    for name, kind in KINDS.items():
        declared = declaration_of(name)
        assert all(entry.meaning for entry in declared.entries)
        assert all(entry.unit for entry in declared.entries if entry.column)
        assert set(kind.settings) <= set(declared.columns("settings"))
        assert set(layoutlab.example(name)) <= set(declared.tables)
