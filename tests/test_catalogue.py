"""The catalogue of benchmark instances, and their names in place of paths.

The tests of each kind compare its solver and the public solutions with the catalogue's values.
"""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import layoutlab
from conftest import ROOT, needs, python, read
from layoutlab import InputError, dynamic
from layoutlab.cli import main
from layoutlab.planner.api.catalogue import all_instances, instance_named, instances
from layoutlab.planner.api.downloads import listed_files
from layoutlab.planner.api.run_keys import problem_hash

# A wrong bound would have a review accuse a paper falsely. So a new one needs a line here too.
PROVEN = {
    *("Rosenblatt", "Conway", "P05", "P07"),  # by our dynamic programme
    *("nug12", "nug15", "nug20", "nug30", "tho30"),  # by QAPLIB
    *("O7", "O8", "O9"),  # by MINLPLib
    *("P6", "WG6", "D6", "D8", "D10"),  # by our branch and bound
    "Chandrasekharan-24x40-1",  # its efficacy is 1
}
MINLPLIB_GAP = 1e-4


def sizes_of(kind, problem):
    if kind == "dynamic":
        return [len(problem.names), problem.periods]
    if kind == "cells":
        return [len(problem.machines), len(problem.parts)]
    if kind == "rank":
        return list(problem.values.shape)
    if kind == "workshop":
        return [len(problem.items)]
    return [len(problem.names)]


def test_only_a_proven_instance_has_a_bound():
    for instance in all_instances():
        is_proven = instance.name in PROVEN
        assert (instance.standing == "proven") == is_proven, instance.name
        assert (instance.bound is not None) == is_proven, instance.name
        assert instance.standing in ("proven", "published", "second-hand", "")
        assert bool(instance.credit) == (instance.best_known is not None)
        if instance.best_known is not None and not instance.standing:
            assert "own search" in instance.credit
        if is_proven and instance.kind == "blocks":
            least_unrounded = instance.best_known - 0.0005
            assert 0.999 < instance.bound / least_unrounded <= 1 - MINLPLIB_GAP
        elif is_proven:
            assert instance.bound == instance.best_known


def test_every_listed_problem_has_one_name():
    names = [instance.name.casefold() for instance in all_instances()]
    assert len(set(names)) == len(names)
    no_problem = re.compile(r"^mqap/|/upstream/|/layouts/|\.sln$|LICENSE")
    problems = [name for name in listed_files() if not no_problem.search(name)]
    named = [file for instance in all_instances() for file in instance.files]
    assert sorted(named) == sorted(problems)


def test_the_table_for_users():
    table = instances().set_index("name")
    assert f"The catalogue has {len(table)} of them" in read(ROOT / "docs" / "instances.md")
    assert table.at["SC30", "checksum"] == listed_files()["blocks/SC30.txt"].checksum
    assert table.at["King-5x7", "best_known"] == 14 / 17
    assert np.isnan(table.at["sko42", "bound"])
    assert set(table.query("own_settings")["kind"]) == {"workshop"}
    assert list(instances("rank")["name"]) == ["Brans1986", "YangKuo2003"]
    assert instances("fuzzy").empty
    with pytest.raises(InputError, match="did you mean 'blocks'"):
        instances("block")


def test_looking_up_a_name_imports_nothing_heavy():
    done = python(
        "-c",
        "import sys; from layoutlab.planner.api.catalogue import instance_named;"
        "print(instance_named('sc30').name, {'pandas', 'numba', 'pooch'} & set(sys.modules))",
    )
    assert done.stdout.strip() == "SC30 set()", done.stderr
    assert instance_named("SC31") is None


@pytest.mark.parametrize(
    ("kind", "source", "message"),
    [
        ("dynamic", "SC30", "of the kind blocks, and not dynamic"),
        ("blocks", "SC3O", "no such file or folder, .* did you mean 'SC35' or 'SC30'"),
        ("blocks", "ab20", "'AB20-ar03' or 'AB20-ar04' or 'AB20-ar05' or 'AB20-ar50'"),
        ("dynamic", "P5", "did you mean 'P05'"),
        ("blocks", "SC30.txt", r"no such file or folder\. "),
        ("blocks", "elsewhere/SC30", r"no such file or folder\. "),
    ],
)
def test_a_wrong_name_is_refused(kind, source, message):
    with pytest.raises(InputError, match=message):
        layoutlab.read(kind, source)


def test_an_existing_path_wins(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    layoutlab.template("rank", tmp_path / "SC30")
    assert layoutlab.read("rank", "SC30").names[0] == "A1"
    with pytest.raises(InputError, match="To read the benchmark instance, rename"):
        layoutlab.read("blocks", "SC30")


@pytest.mark.filterwarnings("error", "ignore:.*no operation for")
@pytest.mark.parametrize("kind", ["dynamic", "blocks", "workshop", "cells", "rank"])
def test_every_instance_is_read_and_has_its_stated_size(catalogued, kind):
    for instance in all_instances(kind):
        problem = layoutlab.read(kind, catalogued(instance.name).name.swapcase())
        stated = [int(number) for number in re.findall(r"\d+", instance.size)]
        assert sizes_of(kind, problem) == stated, instance.name
        assert instance.name in problem.input_notes()["read"][0]


def test_p17_has_the_papers_chart(catalogued):
    problem = layoutlab.read("dynamic", catalogued("P17").name)
    assert problem_hash("dynamic", problem) == problem_hash("dynamic", dynamic.example("P17"))
    assert not problem.input_notes()["defaults"]


def test_settings_override_those_of_an_instance(catalogued):
    assert layoutlab.read("blocks", catalogued("O7").name, metric="euclidean").metric == "euclidean"
    assert layoutlab.read("cells", catalogued("King-5x7").name, cells=3).cells == 3
    plant = layoutlab.read("workshop", catalogued("P6").name, floor_length=40, clearance=1)
    assert (plant.floor, plant.clearance) == ((40, 27), 1)


def test_the_six_sites_get_the_flows_that_brans_prints(third_party):
    printed = json.loads(read(third_party("rank/brans_1986.json")))
    flows = pd.DataFrame(layoutlab.solve("rank", "Brans1986").json["flows"]).T.sort_index()
    rivals = len(flows) - 1
    assert list(flows["plus"] * rivals) == pytest.approx(printed["printed_phi_plus_sum"], abs=0.005)


def test_the_public_layout_of_ab20_has_the_best_known_cost(catalogued, third_party):
    instance = catalogued("AB20-ar04")
    layout = third_party(*instance.files).parent / "layouts" / "AB20-ar04.csv"
    needs(layout.exists(), "the transcribed layout of AB20-ar04 has no public address")
    checked = layoutlab.check("blocks", "AB20-ar04", layout)
    assert checked.feasible
    assert checked.objectives["cost"] == pytest.approx(instance.best_known, abs=0.005)


def test_a_name_resumes_the_sweep_that_its_path_began(catalogued, third_party, tmp_path):
    instance = catalogued("Rosenblatt")
    options = {"store": tmp_path, "workers": 1}
    by_path = layoutlab.sweep("dynamic", {"one": third_party(*instance.files)}, **options)
    by_name = layoutlab.sweep("dynamic", {"one": "Rosenblatt"}, **options)
    pd.testing.assert_frame_equal(by_name, by_path)


def test_a_name_on_the_command_line(catalogued, tmp_path, monkeypatch, capsys):
    instance = catalogued("P6")
    monkeypatch.chdir(tmp_path)
    assert main(["solve", "workshop", "p6", "--json"]) == 0
    Path("result.json").write_text(capsys.readouterr().out, encoding="utf-8")
    assert main(["check", "workshop", "P6", "result.json", "--json"]) == 0
    objectives = json.loads(capsys.readouterr().out)["objectives"]
    assert objectives[instance.objective] == instance.best_known
    assert main(["export", "workshop", "P6", "model.lp"]) == 0
    assert main(["solve", "blocks", "P6"]) == 2
