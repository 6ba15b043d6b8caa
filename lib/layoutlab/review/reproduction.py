"""`layoutlab reproduce`: runs the notebooks, two at a time, and gathers what they write."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pandas as pd

from layoutlab.core.errors import InputError, require, suggest
from layoutlab.core.files import home, write_json, write_text
from layoutlab.planner.api.kinds import PLANT
from layoutlab.review.notebook_runs import OVERVIEW, execute, kernel_environment
from layoutlab.review.papers import PAPERS, PLANT_NOTEBOOK, WITHOUT_A_PAPER, paper_named
from layoutlab.review.provenance import provenance
from layoutlab.review.run_parameters import checked
from layoutlab.review.verdicts import NOT_JUDGED, load_claims

NOTEBOOKS_AT_A_TIME = 2


def reproduce(kinds: Sequence[str], out: Path, parameters: Mapping[str, Any]) -> pd.DataFrame:
    """Run the notebooks of some papers, and write the report.

    Args:
        kinds: The papers, or none for all. A run of all papers includes the notebooks that have
            no paper.
        out: The folder for the executed notebooks, the figures, the results and the report.
        parameters: Values for the notebooks' parameters, by name.

    Returns:
        A row for each claim, with its verdict. The same table is written to `claims.csv`.
    """
    from layoutlab.review.html_report import write_report  # slow to import

    distinct_kinds = list(dict.fromkeys(kinds or PAPERS))
    chosen = parameters_by_kind(distinct_kinds, parameters)
    _refuse_to_overwrite_notebooks(out)

    has_every_paper = len(chosen) == len(PAPERS)
    notebooks = {PAPERS[kind].notebook: values for kind, values in chosen.items()}
    if has_every_paper:
        notebooks |= {name: {} for name in WITHOUT_A_PAPER}
    pages = list(notebooks)
    with kernel_environment(out):
        _execute_side_by_side(notebooks, out)
        if has_every_paper:
            execute(OVERVIEW, out)  # it runs last, because it reads the results of the others
            pages.insert(0, OVERVIEW)

        claims = load_claims(chosen, out / "results")
        made_from = provenance(chosen, out / "results")
        require_verdicts(claims, chosen)
        write_text(out / "claims.csv", claims.to_csv(index=False, lineterminator="\n"))
        write_json(out / "provenance.json", made_from)
        write_report(out, claims, made_from, pages)  # here it finds the studies of this run
    return claims


def run_plant(out: Path, parameters: Mapping[str, Any]) -> Path:
    """Run the plant notebook alone, and return the executed copy. It has no claims or report."""
    chosen = checked(PLANT, parameters)
    _refuse_to_overwrite_notebooks(out)
    with kernel_environment(out):
        execute(PLANT_NOTEBOOK, out, chosen)
    return out / "notebooks" / f"{PLANT_NOTEBOOK}.ipynb"


def _execute_side_by_side(notebooks: Mapping[str, Mapping[str, Any]], out: Path) -> None:
    """Run each notebook with its parameters. The slowest starts first, and the rest beside it."""

    def run(notebook: str) -> None:
        execute(notebook, out, notebooks[notebook])

    slow = {paper.notebook for paper in PAPERS.values() if paper.is_slow}
    queue = sorted(notebooks, key=lambda notebook: notebook not in slow)
    with ThreadPoolExecutor(NOTEBOOKS_AT_A_TIME) as pool:
        list(pool.map(run, queue))  # reading the results raises a notebook's error here


def _refuse_to_overwrite_notebooks(out: Path) -> None:
    if (out / "notebooks").resolve() == (home() / "notebooks").resolve():
        raise InputError(
            f"{out}: the run would overwrite the stored notebooks; choose another --out"
        )


def parameters_by_kind(kinds: Sequence[str], given: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Validate the given parameters, and hand each to those papers whose notebooks have it."""
    _refuse_unknown_parameters(kinds, given)
    if given.get("own_file") and len(kinds) > 1:
        raise InputError("parameter 'own_file': name the one kind that the file is for")
    chosen = {}
    for kind in kinds:
        known = PAPERS[kind].parameters
        chosen[kind] = checked(kind, {name: given[name] for name in given if name in known})
    return chosen


def _refuse_unknown_parameters(kinds: Sequence[str], given: Mapping[str, Any]) -> None:
    """Raise an InputError for an unknown paper, or for a parameter that none of the papers has."""
    offered: list[str] = []
    for kind in kinds:
        offered.extend(paper_named(kind).parameters)
    for name in given:
        if name not in offered:
            raise InputError(
                f"unknown parameter {name!r} for {', '.join(kinds)}; {suggest(name, offered)}"
            )


def require_verdicts(claims: pd.DataFrame, chosen: Mapping[str, Mapping[str, Any]]) -> None:
    """Raise a CheckError if a notebook ran with the paper's parameters, yet left a claim out."""
    for kind, values in chosen.items():
        if PAPERS[kind].changed(values):
            continue
        own_claims = claims[claims["paper"] == kind]
        forgotten = own_claims.loc[own_claims["verdict"] == NOT_JUDGED, "claim"]
        require(forgotten.empty, f"{kind}: no verdict for {', '.join(forgotten)}")
