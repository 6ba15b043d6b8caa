"""Runs the notebooks with papermill, two at a time, and gathers what they write."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pandas as pd

from layoutlab.api.kinds import KINDS, PLANT_NOTEBOOK, SEED, kind_named
from layoutlab.api.parameters import number, path, read_all
from layoutlab.core.errors import InputError, require, suggest
from layoutlab.core.files import home, write_json, write_text
from layoutlab.review.notebook_runs import OVERVIEW, execute, kernel_environment
from layoutlab.review.provenance import provenance
from layoutlab.review.verdicts import NOT_JUDGED, load_claims

LONGEST = KINDS["dynamic"].notebook  # it starts first, and the others share the second core
PLANT_PARAMETERS = {"own_file": path(), "effort": number(4, 0.1, 1e6), "seed": SEED}


def parameters_by_kind(kinds: Sequence[str], given: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Each notebook gets the parameters that it has; one that none has is an error."""
    known = {name: kind_named(name).parameters for name in kinds}
    offered = [name for parameters in known.values() for name in parameters]
    for name in given:
        if name not in offered:
            raise InputError(
                f"unknown parameter {name!r} for {', '.join(kinds)}; {suggest(name, offered)}"
            )
    chosen = {
        kind: read_all(own, {n: v for n, v in given.items() if n in own})
        for kind, own in known.items()
    }
    for kind, values in chosen.items():
        KINDS[kind].check(values)
    if given.get("own_file"):
        from layoutlab.api.problems import read

        if len(kinds) > 1:
            raise InputError("parameter 'own_file': name the one kind that the file is for")
        read(kinds[0], chosen[kinds[0]]["own_file"])  # a fault shows now, not minutes later
    return chosen


def require_verdicts(claims: pd.DataFrame, chosen: Mapping[str, Mapping[str, Any]]) -> None:
    """With the paper's parameters, the project's notebooks must judge every claim."""
    for kind, values in chosen.items():
        if not KINDS[kind].changed(values):
            forgotten = claims["claim"][
                (claims["paper"] == kind) & (claims["verdict"] == NOT_JUDGED)
            ]
            require(forgotten.empty, f"{kind}: no verdict for {', '.join(forgotten)}")


def _spare_the_stored(out: Path) -> None:
    if (out / "notebooks").resolve() == (home() / "notebooks").resolve():
        raise InputError(
            f"{out}: the run would overwrite the stored notebooks; choose another --out"
        )


def run_plant(out: Path, parameters: Mapping[str, Any]) -> Path:
    """The plant notebook alone, which has no claims and so no report."""
    from layoutlab.plant.reader import read_plant

    chosen = read_all(PLANT_PARAMETERS, parameters)
    read_plant(chosen.get("own_file", ""))  # a fault shows now
    _spare_the_stored(out)
    with kernel_environment(out):
        execute(PLANT_NOTEBOOK, out, chosen)
    return out / "notebooks" / f"{PLANT_NOTEBOOK}.ipynb"


def reproduce(kinds: Sequence[str], out: Path, parameters: Mapping[str, Any]) -> pd.DataFrame:
    """Writes the notebooks, figures, results, claims.csv and report into `out`."""
    from layoutlab.review.html_report import write_report

    chosen = parameters_by_kind(list(dict.fromkeys(kinds or KINDS)), parameters)
    _spare_the_stored(out)
    notebooks = {KINDS[kind].notebook: values for kind, values in chosen.items()}
    whole = len(chosen) == len(KINDS)
    notebooks |= {PLANT_NOTEBOOK: {}} if whole else {}
    with kernel_environment(out), ThreadPoolExecutor(2) as pool:
        queue = sorted(notebooks, key=lambda name: name != LONGEST)
        list(pool.map(lambda name: execute(name, out, notebooks[name]), queue))
        if whole:
            execute(OVERVIEW, out)
    claims, facts = load_claims(chosen, out / "results"), provenance(chosen)
    require_verdicts(claims, chosen)
    write_text(out / "claims.csv", claims.to_csv(index=False, lineterminator="\n"))
    write_json(out / "provenance.json", facts)
    write_report(out, claims, facts, [OVERVIEW] * whole + list(notebooks))
    return claims
