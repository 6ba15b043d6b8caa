"""In every kind, a pandas table is matched to the problem's names, and never read by position."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import layoutlab
from layoutlab import InputError, blocks, cells, dynamic, fuzzy, plant, rank, workshop

FUZZY = fuzzy.example()
CELLS = cells.example()
DYNAMIC = dynamic.example()
RANK = rank.example()
BLOCKS = blocks.example()
PLANT = plant.example()

# The problem, its field, and the names along each of the field's last axes.
LABELLED = [
    (FUZZY, "sizes", [FUZZY.names, ("length", "width")]),
    (FUZZY, "pickups", [FUZZY.names, ("x", "y")]),
    (CELLS, "price", [CELLS.machines]),
    (CELLS, "demand", [CELLS.parts]),
    (DYNAMIC, "shift_costs", [DYNAMIC.names]),
    (DYNAMIC, "chart", [DYNAMIC.names] * 2),
    (DYNAMIC, "flows", [DYNAMIC.names] * 2),
    (RANK, "values", [RANK.names, RANK.labels]),
    (RANK, "weights", [RANK.labels]),
    (BLOCKS, "flows", [BLOCKS.names] * 2),
    (PLANT, "flows", [PLANT.stops] * 2),
    (PLANT, "arrivals", [PLANT.names]),
]


def shuffled(values, axes, rename=lambda name: name):
    """The array as pandas tables, whose rows and columns are in other orders."""
    if values.ndim > len(axes):
        return [shuffled(layer, axes, rename) for layer in values]
    table = pd.Series(values, axes[0]) if len(axes) == 1 else pd.DataFrame(values, *axes)
    for axis, names in enumerate(axes):
        table = table.reindex(np.roll(names, 1 + axis if len(names) > 2 else 1), axis=axis)
    return table.rename(rename)


@pytest.mark.parametrize(("problem", "field", "axes"), LABELLED, ids=[case[1] for case in LABELLED])
def test_a_shuffled_table_gives_the_same_problem_and_an_unknown_label_is_refused(
    problem, field, axes
):
    values = getattr(problem, field)
    edited = replace(problem, **{field: shuffled(values, axes)})
    np.testing.assert_array_equal(getattr(edited, field), values)
    with pytest.raises(InputError, match=f"{field}: unknown name '.*\\?'; did you mean"):
        replace(problem, **{field: shuffled(values, axes, lambda name: f"{name}?")})


def test_an_array_that_is_spoilt_in_place_is_refused_when_it_is_solved():
    problem = rank.example()
    problem.values[2, 1] = np.nan
    with pytest.raises(InputError, match=r"values\[2, 1\]: must be a finite number"):
        layoutlab.solve("rank", problem)


@pytest.mark.parametrize("kind", [cells, workshop])
def test_export_knows_the_paper_in_any_letter_case(kind, tmp_path):
    def exported(method):
        kind.export(kind.example(), tmp_path / "model.lp", method)
        return (tmp_path / "model.lp").read_text()

    assert exported("Paper") == exported("paper") != exported("auto")
