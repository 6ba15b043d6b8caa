"""However people lay out a problem, the reader gives that problem or refuses. It never guesses."""

import numpy as np
import pytest

import layoutlab
from human_forms import PAPERS, write
from layoutlab import InputError
from layoutlab.planner.tables.forms import Form, decide
from layoutlab.planner.tables.grids import Grid

pytestmark = pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")

SEEDS = 150


@pytest.mark.slow
@pytest.mark.parametrize("kind", PAPERS)
def test_every_form_gives_the_same_problem_or_a_refusal(kind, tmp_path):
    random_case, facts_of = PAPERS[kind]
    read_count = 0
    for seed in range(SEEDS):
        rng = np.random.default_rng(seed)
        case = random_case(rng)
        path = write(case.tables, tmp_path / str(seed), rng)
        try:
            problem = layoutlab.read(kind, path)
        except InputError as refusal:
            if case.is_plain:
                pytest.fail(f"seed {seed} is plain, but was refused: {refusal}")
            continue
        assert facts_of(problem) == case.truth, f"seed {seed}: {case.tables}"
        read_count += 1
    assert read_count > 0.9 * SEEDS


class Content:
    def __init__(self, meaning):
        self.meaning = meaning


def form(name, meaning):
    return Form(f"a {name}", lambda: Content(meaning), f"write {name} above it")


def misfit():
    raise InputError("row 3: not a number")


def test_forms_that_disagree_are_each_described_with_their_remedy():
    with pytest.raises(InputError) as refusal:
        decide(Grid("flows.csv", []), [form("list", 1), form("chart", 2)], "flows")
    assert "If it is a list, write list above it" in str(refusal.value)
    assert "If it is a chart, write chart above it" in str(refusal.value)


def test_forms_that_agree_or_do_not_fit_cause_no_refusal():
    forms = [Form("", misfit), Form("", lambda: None), form("list", 1), form("chart", 1)]
    assert decide(Grid("flows.csv", []), forms, "flows").meaning == 1


def test_if_no_form_fits_the_faulty_cell_is_named():
    with pytest.raises(InputError, match="row 3"):
        decide(Grid("flows.csv", []), [Form("", lambda: None), Form("", misfit)], "flows")
