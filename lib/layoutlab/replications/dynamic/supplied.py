"""The flows of the test problems P9, P17 and P28, which a user may supply."""

from functools import partial
from pathlib import Path

from layoutlab.papers import dynamic
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.planner.dynamic.instances import external_files, with_flows_from
from layoutlab.planner.dynamic.io.benchmark_files import benchmark_text
from layoutlab.review.supplied import LABEL, Numbers, Supplement

INSTANCES = "P9", "P17", "P28"


def name_of(instance: str) -> str:
    """The name of the supplement that is this test problem."""
    return f"dynamic/{instance}.txt"


def _invented(problem: Problem) -> Numbers:
    return {"the flows": problem.flows}


def _among_third_party_files(instance: str) -> Path | None:
    """A user may also put P9 or P28 beside the files of `make data`. P17 is one of those."""
    return None if instance == "P17" else external_files().get(instance)


SUPPLEMENTS = tuple(
    Supplement(
        name=name_of(instance),
        path=name_of(instance),
        what=f"the test problem {instance}",
        claims=(f"cost/{instance}", f"points/{instance}"),
        read=partial(with_flows_from, instance),
        invented=_invented,
        needs=("grid", "shifts"),
        replaces=("p17-file",) if instance == "P17" else (),
        elsewhere=partial(_among_third_party_files, instance),
    )
    for instance in INSTANCES
)


def stand_ins() -> dict[str, str]:
    """Each test problem with invented flows, as benchmark text."""
    files = {}
    for instance in INSTANCES:
        problem = dynamic.example_stand_in(instance)
        label = f"# A {LABEL} for {instance}. These flows are invented.\n"
        text = benchmark_text(problem.shift_costs, problem.distance, problem.flows)
        files[name_of(instance)] = label + text
    return files
