"""Cells from a machine–part matrix alone."""

import json
from itertools import product

import numpy as np
import pandas as pd
import pytest

import layoutlab
from layoutlab import CheckError, InputError, InputWarning, cells
from layoutlab.cli import main
from layoutlab.planner.api.catalogue import all_instances

ONES = np.array([[1, 0, 1, 0, 0], [0, 1, 0, 1, 1], [1, 0, 1, 0, 1], [0, 1, 0, 1, 0]])
FORMS = {
    "named.csv": "machine,a,b,c,d,e\nW,1,0,1,0,0\nX,0,1,0,1,1\nY,1,0,1,0,1\nZ,0,1,0,1,0\n",
    "ticks.csv": "Our plant\n;a;b;c;d;e;Total\nW;x;;x;;;2\nX;;x;;x;x;3\nY;x;-;x;;x;3\nZ;;x;;x;;2\n"
    "Total;2;2;2;2;2;10\n",
    "numbered.csv": ",1,2,3,4,5\n1,1,0,1,0,0\n2,0,1,0,1,1\n3,1,0,1,0,1\n4,0,1,0,1,0\n",
    "remarks.csv": "No.,machine,a,b,c,d,e,Notes\n1,W,1,0,1,0,0,old\n2,X,0,1,0,1,1,\n"
    "3,Y,1,0,1,0,1,\n4,Z,0,1,0,1,0,1\n,Total,2,2,2,2,2,\n",
    "plain.csv": "1,0,1,0,0\n0,1,0,1,1\n1,0,1,0,1\n0,1,0,1,0\n",
    "top.csv": "a,b,c,d,e\n1,0,1,0,0\n0,1,0,1,1\n1,0,1,0,1\n0,1,0,1,0\n",
    "side.csv": "W,1,0,1,0,0\nX,0,1,0,1,1\nY,1,0,1,0,1\nZ,0,1,0,1,0\n",
    "turned.csv": "Part,W,X,Y,Z\na,1,0,1,0\nb,0,1,0,1\nc,1,0,1,0\nd,0,1,0,1\ne,0,1,1,0\n",
    "tabs.txt": "\ta\tb\tc\td\te\nW\t1\t\t1\nX\t\t1\t\t1\t1\nY\t1\t\t1\t\t1\nZ\t\t1\t\t1\t\n",
    "benchmark.txt": "# m, p\n4 5\n1 1 3\n3 1 3 5\n2 2 4 5\n\n4 2 4\n",
    "spaces.txt": "1 0 1 0 0\n0 1 0 1 1\n1 0 1 0 1\n0 1 0 1 0\n",
    "sized.dat": "4 5\n1 0 1 0 0\n0 1 0 1 1\n1 0 1 0 1\n0 1 0 1 0\n",
}


def written(tmp_path, name, text):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


def ones_of(problem):
    ones = np.zeros((len(problem.machines), len(problem.parts)), int)
    ones[problem.machine, problem.part] = 1
    return ones.tolist()


@pytest.mark.parametrize("name", FORMS)
def test_every_form_is_the_same_matrix(tmp_path, name):
    assert ones_of(layoutlab.read("cells", written(tmp_path, name, FORMS[name]))) == ONES.tolist()


def test_frames_and_lists_are_read():
    named = pd.DataFrame(ONES, list("WXYZ"), list("abcde"))
    for frame in (named, pd.DataFrame(ONES), named.astype(bool)):
        assert ones_of(layoutlab.read("cells", frame)) == ONES.tolist()
    listed = pd.DataFrame(np.argwhere(ONES), columns=["machine", "part"])
    assert layoutlab.solve("cells", listed).json["efficacy"] == 9 / 11
    spelt = listed.assign(machine=list("WwXXXYYYZZ"))
    with pytest.warns(InputWarning, match="letter case is ignored in w"):
        assert layoutlab.read("cells", spelt).machines == tuple("WXYZ")
    with pytest.warns(InputWarning, match="counts as 1"):
        assert ones_of(layoutlab.read("cells", named * 2.5)) == ONES.tolist()


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("a.txt", "2 3\n1 1 4\n2 2\n", "row 2: the part 4"),
        ("a.txt", "3 3\n1 1\n2 2\n", "2 lines for 3 machines"),
        ("a.txt", "2 3\n2 1\n2 2\n", "row 3, column 1"),
        ("a.txt", "1 0 1\n0 1\n", "row 2: has 2 entries"),
        ("a.txt", "2 3\n1 one\n2 2\n", "row 2, column 2"),
        ("a.txt", "9999 9999\n", "2 to 300 machines"),
        ("a.txt", "# nothing\n", "no numbers"),
        ("a.csv", ",a,b\nW,1,maybe\nX,0,1\n", "row 2, column 'b'"),
        ("a.csv", ",a,b,c\n1,maybe,1,0\n2,x,0,1\n", "row 2, column 'a'"),
        ("a.csv", ",a,b\nW,1,-1\nX,0,1\n", "negative"),
        ("a.csv", ",a,a,b\nW,1,0,1\nX,0,1,0\n", "duplicate"),
        ("a.csv", ",a,b\nW,0,0\nX,0,0\n", "no operation"),
        ("a.csv", "2.5,0,3\n0,1.5,0\n4,0,1\n", "expected names"),
        ("a.csv", "machine,a,b\n", "0 machines"),
        ("a.csv", "only\n", "machines"),
    ],
)
def test_a_bad_matrix_is_explained(tmp_path, name, text, complaint):
    with pytest.raises(InputError, match=complaint):
        layoutlab.read("cells", written(tmp_path, name, text))


@pytest.mark.parametrize(
    ("seed", "limits"),
    [(0, {}), (1, {}), (2, {"cells": 3}), (3, {"cells": 1}),
     (4, {"min_machines": 2, "min_parts": 2}),
     (5, {"max_machines": 1})],
)  # fmt: skip
def test_the_efficacy_is_that_of_brute_force(seed, limits):
    ones, best = np.random.default_rng(seed).random((4, 5)) < 0.5, 0
    ones[range(4), range(4)] = ones[0, 4] = True
    for count in [limits["cells"]] if "cells" in limits else range(1, 5):
        groupings = [np.array(list(product(range(count), repeat=n))) for n in ones.shape]
        sizes = [(g[..., None] == np.arange(count)).sum(axis=1) for g in groupings]
        allowed = (sizes[0] >= limits.get("min_machines", 1)) & (
            sizes[0] <= limits.get("max_machines", 4)
        )
        parts = groupings[1][(sizes[1] >= limits.get("min_parts", 1)).all(axis=1)]
        for machines in groupings[0][allowed.all(axis=1)]:
            blocks = machines[:, None] == parts[:, None]
            ratios = (blocks & ones).sum(axis=(1, 2)) / (blocks | ones).sum(axis=(1, 2))
            best = max(best, ratios.max(initial=0))
    tables = {"operations": pd.DataFrame(ones * 1)}
    tables["settings"] = pd.DataFrame(limits.items(), columns=["key", "value"])
    assert layoutlab.solve("cells", tables).json["efficacy"] == pytest.approx(best)


@pytest.mark.long
def test_the_best_known_efficacies_of_every_fifth_published_matrix(catalogued):
    with_values = [instance for instance in all_instances("cells") if instance.best_known]
    for instance in with_values[1:28:5]:
        found = layoutlab.solve("cells", catalogued(instance.name).name).json["efficacy"]
        assert found == pytest.approx(instance.best_known), instance.name


@pytest.mark.slow
def test_solving_saving_and_checking_on_the_command_line(tmp_path, capsys):
    def run(command, *arguments):
        return main([command, "cells", *map(str, (path, *arguments))])

    path, out = written(tmp_path, "plant.txt", FORMS["benchmark.txt"]), tmp_path / "out"
    assert run("solve", "--json", "--out", out, "-p", "cells", 2) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["efficacy"], record["cells"]) == (9 / 11, 2)
    assert run("check", out / "cells.csv", "--out", out) == 0
    assert run("check", out / "result.json", "-p", "cells", 3) == 1
    assert run("solve", "-p", "cells", 5) == 2
    assert "cannot have cells = 5" in capsys.readouterr().err


def test_the_checker_notices_each_field():
    answer = layoutlab.solve("cells", pd.DataFrame(ONES))
    changes = [{key: answer.json[key] + 1} for key in cells.bare.to_measures(answer.json)]
    moved = answer.json["part_cell"] | {"0": 2}
    for change in [*changes, {"status": "optimal"}, {"operations": 1}, {"part_cell": moved}]:
        with pytest.raises(CheckError):
            cells.bare.check(answer.problem, answer.json | change)
