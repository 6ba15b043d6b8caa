"""Runs the notebooks with papermill, two at a time, and gathers what they write."""

import logging
import os
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from time import monotonic
from typing import Any

import pandas as pd

from ..errors import InputError, require, suggest
from ..files import home, write_json, write_text
from ..kinds import KINDS, PLANT_NOTEBOOK, SEED, kind_named
from ..parameters import number, path, read_all
from .provenance import provenance
from .verdicts import NOT_JUDGED, load_claims

OVERVIEW = "00_overview"
LONGEST = KINDS["dynamic"].notebook  # it starts first, and the others share the second core
PLANT_PARAMETERS = {"own_file": path(), "effort": number(4, 0.1, 1e6), "seed": SEED}


class NotebookError(RuntimeError):
    """A notebook stopped with an error."""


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
        from ..api import read

        if len(kinds) > 1:
            raise InputError("parameter 'own_file': name the one kind that the file is for")
        read(kinds[0], chosen[kinds[0]]["own_file"])  # a fault shows now, not minutes later
    return chosen


@contextmanager
def kernel_environment(out: Path | None) -> Iterator[None]:
    """Make `python3` mean this very interpreter, whatever kernels and profiles the user has."""
    import matplotlib.font_manager  # noqa: F401  (else a kernel would print that it builds the cache)

    earlier = dict(os.environ)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        command = [
            sys.executable,
            "-m",
            "ipykernel_launcher",
            "-f",
            "{connection_file}",
            "--log-level=CRITICAL",
            "--HistoryManager.enabled=False",  # two kernels would fight over its database
        ]
        write_json(
            Path(folder, "kernels/python3/kernel.json"),
            {"argv": command, "display_name": "Python 3", "language": "python"},
        )
        os.environ.pop("MPLBACKEND", None)
        os.environ.update(JUPYTER_PATH=folder, IPYTHONDIR=folder)
        os.environ["LAYOUTLAB_OUT"] = str(out.resolve()) if out else ""
        try:
            yield
        finally:
            os.environ.clear()
            os.environ.update(earlier)


def execute(notebook: str, out: Path, parameters: Mapping[str, Any] | None = None) -> None:
    import papermill

    logging.getLogger("papermill").setLevel(logging.ERROR)
    target, started = out / "notebooks" / f"{notebook}.ipynb", monotonic()
    target.parent.mkdir(parents=True, exist_ok=True)
    sys.stderr.write(f"{notebook}: running\n")
    try:
        source = home() / "notebooks" / target.name
        papermill.execute_notebook(
            source,
            target,
            dict(parameters or {}),
            kernel_name="python3",
            progress_bar=False,
            request_save_on_cell_execute=False,
        )
    except papermill.PapermillExecutionError as error:
        if error.ename == InputError.__name__:
            raise InputError(f"{notebook}: {error.evalue}") from None
        raise NotebookError(
            f"{notebook} failed with {error.ename}: {error.evalue} (see {target})"
        ) from None
    sys.stderr.write(f"{notebook}: done in {monotonic() - started:.0f} s\n")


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
    from ..plant import read_plant

    chosen = read_all(PLANT_PARAMETERS, parameters)
    read_plant(chosen.get("own_file", ""))  # a fault shows now
    _spare_the_stored(out)
    with kernel_environment(out):
        execute(PLANT_NOTEBOOK, out, chosen)
    return out / "notebooks" / f"{PLANT_NOTEBOOK}.ipynb"


def reproduce(kinds: Sequence[str], out: Path, parameters: Mapping[str, Any]) -> pd.DataFrame:
    """Writes the notebooks, figures, results, claims.csv and report into `out`."""
    from .report import write_report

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
