"""Finds the papers. Each package in `replications` is one, so no list of them is kept anywhere."""

import pkgutil
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from layoutlab.core.errors import InputError, suggest
from layoutlab.core.files import home
from layoutlab.planner.api.kinds import KINDS
from layoutlab.review.paper_kind import PaperKind

REPLICATIONS = "layoutlab.replications"
PLANT_NOTEBOOK = "06_plant"
# The notebook of each lesson on the classical methods.
CLASSICS = {
    "planning": "classics/1_planning",
    "layouts": "classics/2_layouts",
    "grouping": "classics/3_grouping",
}
SYLLABUS = "syllabus"  # a Markdown file beside the notebooks
# The further notebooks that a run of all papers includes.
WITHOUT_A_PAPER = (PLANT_NOTEBOOK, "07_review", "08_compare", *CLASSICS.values())


def _find_papers() -> dict[str, PaperKind]:
    papers = []
    for found in pkgutil.iter_modules(import_module(REPLICATIONS).__path__):
        if found.ispkg:
            papers.append(import_module(f"{REPLICATIONS}.{found.name}").PAPER)
    papers.sort(key=lambda paper: paper.notebook)
    return {paper.name: paper for paper in papers}


PAPERS = _find_papers()


def paper_named(name: str) -> PaperKind:
    """The paper of this name. For an unknown name, an InputError that suggests a known one."""
    if name in PAPERS:
        return PAPERS[name]
    if name in KINDS:
        raise InputError(f"{name} has no paper of its own, so there is none to reproduce")
    raise InputError(f"unknown kind {name!r}; {suggest(str(name), [*PAPERS, *KINDS])}")


def syllabus_text() -> str:
    """The lessons as a course, in Markdown."""
    return (home() / "notebooks" / f"{SYLLABUS}.md").read_text(encoding="utf-8")


def paper_module(kind: str, name: str) -> Any:
    """One of the modules in `replications/<kind>`, such as "claims"."""
    return import_module(f"{REPLICATIONS}.{kind}.{name}")


def has_module(kind: str, name: str) -> bool:
    """Whether a paper has one of the optional modules, such as "supplied"."""
    return find_spec(f"{REPLICATIONS}.{kind}.{name}") is not None
