import json
import signal
import subprocess
import sys
import time
import warnings
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

import layoutlab
from conftest import FIVE_PAPERS, cli, edit
from layoutlab import dynamic
from layoutlab.cli import main
from layoutlab.core import budget, style

CONTRACT = {
    "rank": {"weights", "flows", "ranking"},
    "fuzzy": {"closeness", "order", "flow_cost", "dead_space", "layout"},
    "cells": {"ideal", "compromise", "satisfaction", "machine_cell", "part_cell"},
    "dynamic": {"exact", "front"},
    "workshop": {"status", "cost", "bound", "layout"},
}
RENAMED = {
    "rank": ("A1", "A5"),
    "fuzzy": ("M1", "M2"),
    "cells": ("M1", "P1"),
    "dynamic": ("D1", "D2"),
    "workshop": ("conveyor", "staff"),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_template_then_solve(tmp_path, kind):
    assert main(["template", kind, str(tmp_path / "plant.xlsx")]) == 0
    done = cli("solve", kind, tmp_path / "plant.xlsx", "--json", "--out", tmp_path / "out")
    record = json.loads(done.stdout)
    assert CONTRACT[kind] <= set(record)
    assert json.loads((tmp_path / "out" / "result.json").read_text("utf-8")) == record
    assert {file.suffix for file in (tmp_path / "out").iterdir()} == {
        ".json",
        ".csv",
        ".xlsx",
        ".png",
        ".svg",
    }


@pytest.mark.slow
@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_names_stay_text_everywhere(tmp_path, kind):
    formula, persian = "=$a^$<b>", "انبار گچ"
    names = dict(zip(RENAMED[kind], (formula, persian)))
    tables = {
        name: table.replace(names).rename(columns=names)
        for name, table in layoutlab.example(kind).items()
    }
    answer = layoutlab.solve(kind, tables, time_limit=1)
    with warnings.catch_warnings(action="error"):  # such as a missing glyph
        answer.save(tmp_path)
        assert "<b>" not in answer._repr_html_()
    cells = [
        cell
        for sheet in openpyxl.load_workbook(tmp_path / "result.xlsx")
        for row in sheet
        for cell in row
    ]
    assert {cell.data_type for cell in cells if cell.value == formula} == {"s"}
    written = "".join(file.read_text(encoding="utf-8-sig") for file in tmp_path.glob("*.csv"))
    assert written.count(formula) == written.count(f"'{formula}") > 0
    assert persian in (tmp_path / "result.json").read_text(encoding="utf-8")
    ElementTree.parse(tmp_path / "result.svg")


def test_persian_letters_are_joined():
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    def width(text):
        return text_to_path.get_text_width_height_descent(
            text, FontProperties(family=style.settings()["font.family"]), False
        )[0]

    assert width("ببب") < 0.7 * 3 * width("ب")


def test_a_template_never_overwrites(plant, capsys):
    folder = plant("rank")
    (folder / "criteria.csv").write_text("mine")
    assert main(["template", "rank", str(folder)]) == 2
    assert "never overwrites" in capsys.readouterr().err
    assert (folder / "criteria.csv").read_text("utf-8") == "mine"


def test_a_failed_save_leaves_earlier_results(tmp_path, monkeypatch):
    (tmp_path / "result.json").write_text("earlier")
    monkeypatch.setattr(style, "save", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        layoutlab.solve("rank", layoutlab.example("rank")).save(tmp_path)
    assert [file.read_text("utf-8") for file in tmp_path.iterdir()] == ["earlier"]


def test_bad_input_is_one_line_and_exit_2(plant):
    edit((folder := plant("workshop")) / "weights.csv", "cnc_1", "cnc_one")
    done = cli("solve", "workshop", folder, "--json")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("reproduce rnak", "did you mean 'rank'"),
        ("reproduce rank -p treshold 5", "did you mean 'threshold'"),
        ("reproduce cells -p mu 1.5", "from 0 to 1"),
        ("reproduce fuzzy -p operator werners -p r 3", "from 0 to 1 for werners"),
        ("reproduce dynamic -p instances P2", "unknown word"),
        ("reproduce -p as_printed maybe", "unknown word"),
        ("solve rank nowhere", "no such file"),
        ("solve rank . --time-limit nan", "time_limit"),
        ("solve rank . --method paper", "method"),
        ("export rank . model.lp", "no mixed-integer model"),
        ("verify .", "no results"),
    ],
)
def test_bad_arguments(arguments, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(arguments.split()) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_help_imports_nothing_heavy():
    code = "import sys, layoutlab.cli; layoutlab.cli._parser(); print(*sys.modules)"
    assert not {"numpy", "pandas"} & set(
        subprocess.check_output([sys.executable, "-c", code], text=True).split()
    )


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_returns_the_front_so_far(tmp_path):
    p = dynamic.stand_in(4, 5, 5, seed=0)
    np.savetxt(
        tmp_path / "large.txt", [20, 5, *p.shift_costs, *p.distance.flat, *p.flows.flat], "%d"
    )
    command = [
        sys.executable,
        "-m",
        "layoutlab",
        "solve",
        "dynamic",
        tmp_path / "large.txt",
        "--json",
        "--time-limit",
        "300",
    ]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        assert any("iteration" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        record = json.loads(process.communicate(timeout=100)[0])
    assert record["interrupted"] and process.returncode == 0
    dynamic.check(dynamic.read_file(tmp_path / "large.txt"), record)


@pytest.mark.slow
def test_only_a_long_compilation_is_announced(capsys, monkeypatch):
    monkeypatch.setattr(budget, "QUIET_SECONDS", 1.1)  # just past the time between two updates
    with budget.Budget(progress=True).running() as clock:
        with clock.part(1).paused():
            pass
        assert "compiling" not in capsys.readouterr().err
        with clock.part(1).paused():
            said, deadline = "", time.monotonic() + 30
            while "compiling" not in said and time.monotonic() < deadline:
                time.sleep(0.05)
                said += capsys.readouterr().err
    assert "compiling" in said
