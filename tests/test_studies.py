"""A recorded study knows its settings, and today's code still gives a sample of its result.

The sample of each study of readings is in `test_readings.py`: every reading with one other answer.
"""

import json

import pytest

from conftest import read
from layoutlab import InputError, InputWarning
from layoutlab.core.files import recorded
from layoutlab.replications.cells import invented_plants as cells_plants
from layoutlab.replications.dynamic import experiment, other_instances
from layoutlab.replications.fuzzy import invented_plants as fuzzy_plants
from layoutlab.replications.fuzzy import published_plants
from layoutlab.replications.workshop import invented_plants as workshop_plants
from layoutlab.review import studies
from layoutlab.review.papers import PAPERS
from layoutlab.review.verification import verify


def stored(name):
    return json.loads(read(recorded() / "studies" / f"{name}.json"))


@pytest.fixture
def sample(third_party, monkeypatch):
    """Computes a study with smaller settings, by the code of `make studies`."""

    def compute(full_name, module=None, **smaller):
        kind, name = full_name.split("-")
        if files := studies.studies(kind)[name].files:
            third_party(*files)
        for setting, value in smaller.items():
            monkeypatch.setattr(module, setting, value)
        return json.loads(studies.to_json(studies.compute(kind, name))), stored(full_name)

    return compute


def test_the_sample_of_fuzzy_invented(sample):
    fresh, recorded_study = sample("fuzzy-invented", fuzzy_plants, PLANTS=1)
    assert list(fresh["result"]) == list(recorded_study["result"])
    for way, study in recorded_study["result"].items():
        assert fresh["result"][way]["first runs"] == study["first runs"] != []


def test_the_sample_of_fuzzy_plants(sample):
    fresh, recorded_study = sample("fuzzy-plants", published_plants, DRAWS=2)
    runs = [run for run in recorded_study["result"]["runs"] if run[1] < 2]
    assert fresh["result"] == recorded_study["result"] | {"runs": runs}


def test_the_sample_of_cells_compromises(sample):
    fresh, recorded_study = sample("cells-compromises", cells_plants, PLANTS=2)
    for way, study in recorded_study["result"].items():
        assert fresh["result"][way] == {name: levels[:2] for name, levels in study.items()}


@pytest.mark.long
def test_the_sample_of_dynamic_instances(sample):
    fresh, recorded_study = sample("dynamic-instances", experiment, RUNS=2)
    assert fresh["solutions"] == recorded_study["solutions"]
    for name, measures in recorded_study["result"].items():
        for key in ("points by run", "ends by run"):
            assert fresh["result"][name][key] == measures[key][:2]
    counts = [one["result"]["P17"]["with fewer iterations"] for one in (fresh, recorded_study)]
    assert counts[0]["points by run"] == counts[1]["points by run"][:2]


def test_the_sample_of_rank_tables(sample):
    fresh, recorded_study = sample("rank-tables")
    assert fresh["result"] == recorded_study["result"]
    from_brans = fresh["result"]["brans"]
    assert from_brans["preferences"] <= 0.001  # they have three decimals, some cut off
    assert max(from_brans.values()) <= 0.005  # and a flow adds five of them


@pytest.mark.long
def test_the_sample_of_workshop_effort(sample):
    """Branches and seconds depend on the machine, so we compare the proven costs."""
    fresh, recorded_study = sample("workshop-effort", workshop_plants, PLANTS=1)
    for traffic, (solves, *_) in recorded_study["result"]["by traffic"].items():
        (fresh_solves,) = fresh["result"]["by traffic"][traffic]
        for variant, solve in solves.items():
            assert fresh_solves[variant]["cost"] == pytest.approx(solve["cost"], abs=0.002)


def test_the_sample_of_workshop_example(sample):
    """Its result is a time, so we can only compare the two models that it solves."""
    fresh, recorded_study = sample("workshop-example", workshop_plants, SECONDS=0.1)
    for variant, solve in recorded_study["result"].items():
        assert fresh["result"][variant]["size"] == solve["size"]


def test_every_study_has_a_sample_and_is_current():
    for kind in PAPERS:
        for name in studies.studies(kind):
            assert name == "readings" or f"test_the_sample_of_{kind}_{name}" in globals()
            study = stored(f"{kind}-{name}")
            assert study["settings"]
            assert studies.changed_inputs(kind, name, study) == []


def test_verify_and_the_report_notice_a_changed_setting(home, monkeypatch):
    monkeypatch.setattr(other_instances, "ITERATIONS", 1)
    failed = [text for status, text in verify(recorded(), ["dynamic"]) if status == "FAILED"]
    assert "dynamic-instances: the setting other_instances.ITERATIONS changed" in "".join(failed)
    with (
        pytest.warns(InputWarning, match="other_instances.ITERATIONS changed"),
        pytest.raises(InputError, match="computing it needs the third-party file"),
    ):
        studies.load("dynamic", "instances")


def test_the_readings_notice_another_default_of_the_notebook():
    study = stored("dynamic-readings")
    study["settings"]["iterations"] = 1
    assert studies.changed_inputs("dynamic", "readings", study) == ["the setting iterations"]
