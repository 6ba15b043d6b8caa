"""The notebooks under other parameters: the same result or error on every way in, and true words.

`make draws` runs the seeded draws of this file many more times.
"""

import json
import os
import random
import re
import shlex
import textwrap

import nbformat
import papermill
import pytest

import layoutlab
from conftest import FIVE_PAPERS, ROOT, python, read, shares_solves
from layoutlab import InputError, dynamic, rank
from layoutlab.cli import main
from layoutlab.core.paper import Paper
from layoutlab.review.ledger import Ledger
from layoutlab.review.notebook_runs import kernel_environment
from layoutlab.review.papers import PAPERS
from layoutlab.review.run_parameters import parameters_of
from layoutlab.review.verdicts import load_claims, read_claims
from layoutlab.review.verification import verify
from layoutlab.teaching.course import for_students
from lesson_runs import NOTEBOOKS, Lesson, reproduce
from notebook_tools import code_of, opened, part_of
from remembered_solves import each_solve_once
from test_docs import PAGES, blocks
from test_lessons import bound_by, globals_read_in_functions, source_of

DRAWS = int(os.environ.get("LAYOUTLAB_DRAWS", 1))


def students_copy(kind, **settings):
    return Lesson(for_students(opened(NOTEBOOKS[kind])), **settings)


def part_3(kind, **settings):
    with each_solve_once():
        return students_copy(kind, **settings).run_parts(3)


@pytest.mark.parametrize("kind", NOTEBOOKS)
def test_papermill_can_read_every_parameter(kind, caplog):
    found = papermill.inspect_notebook(ROOT / "notebooks" / f"{NOTEBOOKS[kind]}.ipynb")
    assert set(found) == set(parameters_of(kind))
    assert "Unable to parse" not in caplog.text


@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_part_1_uses_no_parameter(kind):
    """So its sentences hold in every run."""
    method = part_of(opened(NOTEBOOKS[kind]), 1)
    as_function = "def part_1():\n" + textwrap.indent(source_of(method), "    ")
    from_outside = globals_read_in_functions(as_function) | bound_by(method)
    assert from_outside & set(parameters_of(kind)) == set()


@pytest.mark.parametrize(
    ("kind", "settings", "allowed"),
    [
        ("cells", {"mu": 5}, "a number from 0 to 1, not '5'"),
        ("cells", {"mu": True}, "from 0 to 1"),
        ("rank", {"threshold": -1}, "from 0 to 1000000"),
        ("rank", {"round_weights": "maybe"}, "expected one of true, yes"),
        ("rank", {"own_file": 12345}, "12345: no such file or folder; we looked for"),
        ("fuzzy", {"operator": "werners", "r": 3}, "from 0 to 1 for werners"),
        ("fuzzy", {"defuzzifier": "xyz"}, "coa, fom, lom, centroid"),
        ("fuzzy", {"space_weight": "nan"}, "a number from 0"),
        ("dynamic", {"iterations": 2.5}, "a whole number from 1 to 1000000"),
        ("dynamic", {"instances": "P1,Q"}, "P1, P9, P17, P28"),
        ("workshop", {"floor_length": 18}, "18 m by 16 m. Any floor of at least 19 m by 12 m"),
        ("workshop", {"floor_width": 5, "departments": False}, "at least 19 m by 12 m"),
        ("plant", {"effort": 0}, "from 0.1 to"),
    ],
)
def test_a_lesson_and_the_command_give_the_same_error(kind, settings, allowed, capsys):
    with pytest.raises(InputError, match=re.escape(allowed)) as refusal:
        students_copy(kind, **settings).run_parts()
    assert refusal.value._render_traceback_() == [f"InputError: {refusal.value}"]
    flags = [word for name, value in settings.items() for word in ("-p", name, str(value))]
    assert main(["reproduce", kind, *flags]) == 2
    assert capsys.readouterr().err == f"layoutlab: {refusal.value}\n"


@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_a_setting_is_checked_even_if_the_second_cell_is_not_run_again(kind):
    lesson = Lesson(kind)
    lesson.run_parts()
    lesson.scope[next(iter(parameters_of(kind)))] = "nonsense"
    for part in (2, 3):
        with pytest.raises(InputError, match="nonsense"):
            lesson.run(code_of(part_of(lesson.notebook, part))[0])


def test_a_file_in_the_top_folder_is_found_from_the_notebooks_folder(home, monkeypatch):
    layoutlab.template("rank", home / "my-plant.xlsx")
    monkeypatch.chdir(home / "notebooks")
    assert "A1 ranks first" in part_3("rank", own_file="my-plant.xlsx")
    (home / "my-plant.xlsx").write_text("no workbook", encoding="utf-8")
    with pytest.raises(InputError, match=r"my-plant\.xlsx"):
        students_copy("rank", own_file="my-plant.xlsx").run_parts()


def run_papermill(*arguments):
    with kernel_environment(None):
        return python("-m", "papermill", "--no-request-save-on-cell-execute", *arguments)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "hint"), [("treshold", "'threshold'"), ("reading", "own_file")])
def test_papermill_refuses_a_name_that_a_students_copy_does_not_have(name, hint, tmp_path):
    nbformat.write(students_copy("rank").notebook, tmp_path / "copy.ipynb")
    done = run_papermill(tmp_path / "copy.ipynb", tmp_path / "out.ipynb", "-p", name, "9")
    assert done.returncode == 1
    last_line = done.stderr.strip().splitlines()[-1]
    assert last_line.startswith(f"InputError: unknown parameter '{name}'") and hint in last_line


def commands(program):
    """The manual's commands that begin with these words."""
    lines = [line for page in PAGES for line in "".join(blocks(page, "sh")).splitlines()]
    return list(
        dict.fromkeys(line.split("#")[0].strip() for line in lines if line.startswith(program))
    )


@pytest.mark.long
@shares_solves
def test_the_manuals_papermill_command_gives_what_the_other_ways_give(tmp_path, monkeypatch):
    (command,) = commands("papermill ")
    _, source, target, *flags = shlex.split(command)
    monkeypatch.chdir(tmp_path)
    done = run_papermill(ROOT / source, target, *flags)
    assert done.returncode == 0, done.stderr
    assert "Unable to parse" not in done.stderr
    by_papermill = nbformat.read(target, as_version=4)
    (flows,) = (
        cell.outputs[-1].data["text/plain"]
        for cell in by_papermill.cells
        if "switches_result = " in cell.source
    )
    assert "-0.1288" in flows.split()  # of A3, with unrounded weights
    assert flows in part_3("rank", threshold=100, round_weights=False)
    assert flows in reproduce("rank", *flags)["04_rank"]


def check_run(out, words):
    """What must hold for any run: it verifies, accuses nobody anew, and says what it is."""
    for text in words.values():
        assert not re.search(r"(?i)\b(nan|inf)\b %|-0\.0+\b|\bnan%", text)
    if not (out / "claims.csv").exists():
        return
    assert [text for status, text in verify(out) if status == "FAILED"] == []
    claims = read_claims(out / "claims.csv")
    both = claims.merge(load_claims(), on=["paper", "claim"], suffixes=("", "_default"))
    assert set(both.query("verdict == 'contradicted'")["verdict_default"]) <= {"contradicted"}

    chosen = json.loads(read(out / "provenance.json"))["parameters"]
    for kind, values in chosen.items():
        changed = PAPERS[kind].changed(values)
        entries = Paper(kind).claims
        affected = entries.index[
            [bool(changed & set(names.split())) for names in entries["parameters"]]
        ]
        verdicts = claims[claims["paper"] == kind].set_index("claim")["verdict"]
        assert set(verdicts[affected]) <= {"not judged"}

        is_altered = bool(changed or values["reading"] or values["as_printed"])
        lesson, page = words[NOTEBOOKS[kind]], read(out / "report" / f"{kind}.html")
        assert ("**This run sets " in lesson) == is_altered
        assert ("filled in with its own numbers" in lesson) != is_altered
        assert ("What we recommend" in page) != is_altered


# test_new_paper.py runs the examples on the invented paper "line".
EXAMPLES = [command for command in commands("layoutlab reproduce") if "line" not in command.split()]


@pytest.mark.long
@shares_solves
@pytest.mark.parametrize("command", EXAMPLES)
def test_every_example_in_the_manual_runs(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    layoutlab.template("plant", "mine.xlsx")
    assert main(["template", "supplied", "my-data"]) == 0
    arguments = shlex.split(command)[2:]
    # These only save time. test_supplied.py runs each of the five papers on supplied data.
    if "supplied" in arguments:
        arguments.insert(0, "rank")
    elif "plant" in arguments:
        arguments += ["-p", "effort", "0.2"]
    elif "as_printed" in arguments:
        arguments += ["-p", "replicates", "2", "-p", "iterations", "30"]
    words = reproduce(*arguments)
    check_run(tmp_path / arguments[arguments.index("--out") + 1], words)
    if "as_printed" in arguments:
        assert words["00_overview"].count("so we do not sum it up") == len(PAPERS)


def drawn_reading(kind, rng):
    paper = Paper(kind)
    answers = {}
    for question in rng.sample(sorted(paper.ours), rng.randint(0, 3)):
        offered = list(paper.readings.query("question == @question")["answer"])
        answers[question] = rng.choice(offered)
        if question in paper.flagged("range"):
            numbers = list(map(float, offered))
            answers[question] = round(rng.uniform(min(numbers), max(numbers)), 2)
    return ",".join(f"{question}={answer}" for question, answer in answers.items())


def drawn_parameters(kind, rng, folder):
    """Every parameter at once. Each is an end of its range, or something in between."""

    def between(low, high, *ends):
        return rng.choice(
            [low, *ends, round(rng.uniform(low, high), 2), round(rng.uniform(low, high), 2)]
        )

    def flag():
        return rng.choice(["true", "false", "True", "False", "no", "1"])

    seed = rng.choice([1, rng.randrange(1000), 2**31 - 1])
    own_file = rng.choice(["", layoutlab.template(kind, folder / "mine.xlsx")])
    if kind == "plant":
        return {"seed": seed, "effort": between(0.1, 0.4), "own_file": own_file}
    operator = rng.choice(["minmax", "werners", "yager"])
    own = {
        "fuzzy": {
            "operator": operator,
            "r": between(0, 1, 1) if operator == "werners" else between(1, 10, 100),
            "defuzzifier": rng.choice(["coa", "fom", "lom", "centroid"]),
            "flow_weight": between(0, 5, 1e6),
            "space_weight": between(0, 20, 1e6),
            "seed": seed,
            "replicates": rng.randint(2, 3),
        },
        "cells": {"mu": between(0, 1, 1)},
        "dynamic": {
            "instances": ",".join(rng.sample(["P1", "P9", "P17", "P28"], rng.randint(1, 2))),
            "iterations": rng.choice([1, 20, 150]),
            "seed": seed,
        },
        "rank": {"threshold": between(0, 3000, 1e6), "round_weights": flag()},
        "workshop": {
            "floor_length": between(19, 30, 1000),
            "floor_width": between(12, 20, 1000),
            "departments": flag(),
        },
    }[kind]
    assert main(["template", "supplied", str(folder / "data")]) == 0
    common = {"reading": drawn_reading(kind, rng), "as_printed": flag(), "own_file": own_file}
    return own | common | {"supplied": rng.choice(["", folder / "data"])}


@pytest.mark.long
@pytest.mark.parametrize("seed", [pytest.param(0, marks=shares_solves), *range(1, DRAWS)])
@pytest.mark.parametrize("kind", NOTEBOOKS)
def test_a_draw_of_all_parameters_runs(kind, seed, tmp_path):
    parameters = drawn_parameters(kind, random.Random(f"{kind} {seed}"), tmp_path)
    assert set(parameters) == set(parameters_of(kind))
    flags = [word for name, value in parameters.items() for word in ("-p", name, value)]
    check_run(tmp_path / "out", reproduce(kind, *flags, "--out", tmp_path / "out"))


@pytest.mark.slow
@shares_solves
@pytest.mark.parametrize("threshold", [50, 500])
def test_the_rank_lesson_names_the_pairs_that_are_incomparable_in_its_run(threshold):
    words = part_3("rank", threshold=threshold)
    problem = rank.example().with_criterion("handling_cost", p=threshold)
    result = rank.solve(problem)
    flows = list(zip(problem.names, result.plus, result.minus))
    expected = {
        frozenset((one, other))
        for one, plus, minus in flows
        for other, other_plus, other_minus in flows
        if plus > other_plus and minus > other_minus
    }
    said = set(map(frozenset, re.findall(r"(A\d) and (A\d) are incomparable", words)))
    assert said == expected
    assert (frozenset(("A2", "A6")) in said) == (threshold == 50)
    assert f"more than {'70.5' if threshold == 50 else '62.9'}% of all the weight" in words


@pytest.mark.slow
@shares_solves
@pytest.mark.parametrize(
    ("kind", "settings", "said", "not_said"),
    [
        ("fuzzy", {"space_weight": 10}, "The best fit is 0.00", "3,144"),
        ("fuzzy", {"flow_weight": 0, "space_weight": 0}, "nothing cheaper", "saves"),
        ("cells", {"mu": 1}, "cost more than that: 0", "508,196"),
        ("dynamic", {"instances": "P17"}, "nothing to compare", "It beats"),
        ("workshop", {"floor_length": 21, "floor_width": 12}, "walk 32% further", "28%"),
        ("workshop", {"departments": "false"}, "have no departments", "cost nothing"),
        ("workshop", {"floor_length": 14, "floor_width": 20}, "departments cost 2 m", "nothing"),
    ],
)
def test_a_sentence_follows_its_run(kind, settings, said, not_said):
    words = part_3(kind, **settings)
    assert said in words and not_said not in words


@pytest.mark.slow
@shares_solves
def test_a_short_search_is_said_to_miss_as_many_points_as_it_does():
    exact, found = (
        set(map(tuple, dynamic.solve(dynamic.example(), method=method, iterations=20).points))
        for method in ("exact", "paper")
    )
    assert len(exact & found) < 17
    assert f"finds {len(exact & found)} of the 22" in part_3(
        "dynamic", iterations=20, instances="P1"
    )


def test_the_findings_pictures_show_the_default_run_as_their_words_do():
    def title_and_marks(ledger):
        return [
            line.get_xydata().tolist()
            for ax in ledger.plot("two_groupings").axes
            for line in ax.lines
        ]

    default = Ledger("cells")
    default.replicate()
    assert title_and_marks(Ledger("cells", reading="operations=27")) == title_and_marks(default)


def test_a_run_lists_the_verdicts_that_it_changes():
    ledger = Ledger("rank", reading="threshold=500")
    ledger.replicate()
    text = ledger.this_run().data
    assert "`reading = 'threshold=500'`" in text
    assert re.search(
        r"positive flow\) of A1 \| 0\.886\d* \| [\d.]+ \| unresolved \| calibrated", text
    )
    notes = ledger.rows.set_index("claim")["note"]
    assert notes["ranking/qualitative"].startswith("In the default run: ")


@pytest.mark.slow
@shares_solves
def test_turning_our_repairs_off_accuses_nobody_of_what_holds_with_them():
    ledger = Ledger("dynamic", as_printed=True)
    ledger.replicate()
    row = ledger.rows.set_index("claim").loc["conclusion/acceptance"]
    assert (row["computed"], row["verdict"]) == ("no", "unresolved")
