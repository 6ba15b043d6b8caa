"""What a run was made from."""

import hashlib
import json
import platform
import re
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from layoutlab.api.kinds import KINDS
from layoutlab.core.files import Record, home, recorded
from layoutlab.dynamic.examples import external_files


def _commit() -> str:
    if (home() / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            command = [
                "git",
                "describe",
                "--always",
                "--abbrev=40",
                "--exclude=*",
                "--dirty= with local changes",
            ]
            return subprocess.check_output(
                command, cwd=home(), text=True, stderr=subprocess.DEVNULL
            ).strip()
    origin = json.loads(metadata.distribution("layoutlab").read_text("direct_url.json") or "{}")
    return origin.get("vcs_info", {}).get("commit_id", "unknown (not run from git)")


def provenance(parameters: Mapping[str, Record]) -> Record:
    required = (
        re.split(r"[^\w-]", line)[0]
        for line in metadata.requires("layoutlab") or ()
        if "extra" not in line
    )
    inputs = {
        f"data/{kind}/{f.name}": f
        for kind in parameters
        for f in sorted((home() / "data" / kind).glob("*.csv"))
    }
    for kind in parameters:
        inputs |= {
            f"data/recorded/studies/{f.name}": f
            for f in sorted(recorded().glob(f"studies/{kind}-*"))
        }
    if "dynamic" in parameters:
        inputs |= {f"{name} (third party)": path for name, path in external_files().items()}
    return {
        "commit": _commit(),
        "versions": {"python": platform.python_version()}
        | {name: metadata.version(name) for name in ("layoutlab", *required)},
        "parameters": {
            kind: {name: parameter.default for name, parameter in KINDS[kind].parameters.items()}
            | given
            | {"own_file": Path(given.get("own_file", "")).name}
            for kind, given in parameters.items()
        },
        "checksums": {
            name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in inputs.items()
        },
    }
