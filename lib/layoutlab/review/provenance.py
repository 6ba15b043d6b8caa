"""What a run was made from: the commit, the package versions, the parameters and the inputs."""

import hashlib
import json
import platform
import re
import subprocess
from collections.abc import Collection, Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from layoutlab.core.files import home, recorded
from layoutlab.review.papers import PAPERS, paper_module
from layoutlab.review.stored import (
    Provenance,
)
from layoutlab.review.supplied import STORED_COPY

_GIT_DESCRIBE = [
    "git",
    "describe",
    "--always",
    "--abbrev=40",
    "--exclude=*",  # ignore all tags, so that the answer is the commit's hash
    "--dirty= with local changes",
]
_END_OF_PACKAGE_NAME = re.compile(r"[^\w-]")  # in a requirement such as "numpy>=2"


def provenance(
    parameters: Mapping[str, Mapping[str, Any]], results: Path | None = None
) -> Provenance:
    """The content of a run's `provenance.json`.

    Args:
        parameters: Those chosen for each paper.
        results: The run's folder `results`, which holds a copy of any supplied data.
    """
    files = _input_files(parameters.keys())
    if results:
        files |= _supplied_files(parameters.keys(), results)
    return {
        "commit": _commit(),
        "versions": _versions(),
        "parameters": {kind: _all_parameters(kind, given) for kind, given in parameters.items()},
        "checksums": {name: _checksum(path) for name, path in files.items()},
    }


def _commit() -> str:
    """The commit of the checkout, or else the commit that pip installed layoutlab from."""
    if (home() / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            description = subprocess.check_output(
                _GIT_DESCRIBE, cwd=home(), text=True, stderr=subprocess.DEVNULL
            )
            return description.strip()
    direct_url = metadata.distribution("layoutlab").read_text("direct_url.json")
    origin = json.loads(direct_url or "{}")
    return origin.get("vcs_info", {}).get("commit_id", "unknown (not run from git)")


def _versions() -> dict[str, str]:
    """The versions of Python, of layoutlab, and of each package that layoutlab always needs."""
    versions = {"python": platform.python_version(), "layoutlab": metadata.version("layoutlab")}
    for requirement in metadata.requires("layoutlab") or ():
        is_optional = "extra" in requirement
        if not is_optional:
            package = _END_OF_PACKAGE_NAME.split(requirement)[0]
            versions[package] = metadata.version(package)
    return versions


def _all_parameters(kind: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """The value of every parameter of a notebook. A user's file is named without its folder."""
    values = {name: parameter.default for name, parameter in PAPERS[kind].parameters.items()}
    values.update(given)
    for name in values.keys() & {"own_file", "supplied"}:
        values[name] = Path(values[name]).name
    return values


def _input_files(kinds: Collection[str]) -> dict[str, Path]:
    """The tables, studies and third-party files of some papers, by the name that a report shows."""
    files = {}
    for kind in kinds:
        for table in sorted((home() / "data" / kind).glob("*.csv")):
            files[f"data/{kind}/{table.name}"] = table
    for kind in kinds:
        for study in sorted(recorded().glob(f"studies/{kind}-*")):
            files[f"data/recorded/studies/{study.name}"] = study
    for kind in kinds:
        external_files = getattr(paper_module(kind, "claims"), "external_files", dict)
        for name, path in external_files().items():
            files[f"{name} (third party)"] = path
    return files


def _supplied_files(kinds: Collection[str], results: Path) -> dict[str, Path]:
    files = {}
    for kind in kinds:
        folder = results / kind / STORED_COPY
        for path in sorted(folder.rglob("*")):
            if path.is_file():
                files[f"{path.relative_to(folder).as_posix()} (supplied)"] = path
    return files


def _checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
