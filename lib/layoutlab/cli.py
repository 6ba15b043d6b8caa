"""The command line. Heavy imports wait until a command needs them."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from layoutlab import __version__
from layoutlab.api.kinds import KINDS, PLANT
from layoutlab.core.errors import CheckError, InputError


def _reproduce(given: argparse.Namespace) -> int:
    from layoutlab.review.notebook_runs import NotebookError
    from layoutlab.review.reproduction import reproduce, run_plant
    from layoutlab.review.verdicts import scoreboard

    try:
        if given.kinds == [PLANT]:
            print(f"Notebook: {run_plant(given.out, dict(given.parameter))}")
            return 0
        claims = reproduce(given.kinds, given.out, dict(given.parameter))
    except NotebookError as error:
        print(f"layoutlab: {error}", file=sys.stderr)
        return 1
    print(f"\n{scoreboard(claims).to_string(index_names=False)}\n")
    print(f"Ledger: {given.out / 'claims.csv'}\nReport: {given.out / 'report' / 'index.html'}")
    return 0


def _template(given: argparse.Namespace) -> int:
    from layoutlab.api.templates import template

    path = template(given.kind, given.path)
    command = "reproduce plant -p own_file" if given.kind == PLANT else f"solve {given.kind}"
    print(f"Wrote {path}. Edit it, then run: layoutlab {command} {path}")
    if given.kind == "workshop":
        print("Its weights are the paper's; its dimensions and door are assumed.")
    return 0


def _options(given: argparse.Namespace) -> dict[str, object]:
    from layoutlab.api.parameters import read_all

    flags = {
        name: getattr(given, name, None)
        for name in ("method", "seed", "time_limit", "encoding", "decimal")
    }
    return flags | read_all(KINDS[given.kind].options, dict(given.parameter))


def _solve(given: argparse.Namespace) -> int:
    from layoutlab.api.solve import solve

    _expect_folder(given.out)
    _deliver(solve(given.kind, given.path, progress=True, **_options(given)), given)
    return 0


def _check(given: argparse.Namespace) -> int:
    from layoutlab.checking import check

    _expect_folder(given.out)
    options: dict[str, Any] = {"compare": given.compare, **_options(given)}
    checked = check(given.kind, given.path, given.solution, **options)
    _deliver(checked, given)
    return int(not checked.feasible)


def _expect_folder(out: Path | None) -> None:
    existing = next(path for path in (out, *out.parents) if path.exists()) if out else Path()
    if not existing.is_dir():
        raise InputError(f"{existing}: is a file, and --out needs a folder")


def _deliver(answer: Any, given: argparse.Namespace) -> None:
    from layoutlab.core.files import to_json

    print(to_json(answer.json) if given.json else answer, flush=True)
    if given.out:
        answer.save(given.out)
        print(f"Wrote tables, JSON and picture to {given.out}", file=sys.stderr)


def _export(given: argparse.Namespace) -> int:
    from layoutlab.api.solve import export

    export(given.kind, given.path, given.model, **_options(given))
    print(f"Wrote {given.model}")
    return 0


def _verify(given: argparse.Namespace) -> int:
    from layoutlab.review.verification import default_folders, verify

    failed = False
    for folder in [given.folder] if given.folder else default_folders():
        findings = verify(folder)
        counts = [
            sum(status == wanted for status, _ in findings)
            for wanted in ("ok", "FAILED", "not checked")
        ]
        print(f"{folder}:", *(f"  {status:<12}{text}" for status, text in findings), sep="\n")
        print("{} checked, {} failed, {} not checked.".format(*counts))
        failed |= counts[1] > 0
    print(
        "Nothing was solved again. To check that a solution is optimal, run `layoutlab reproduce`."
    )
    return int(failed)


def _study(given: argparse.Namespace) -> int:
    from layoutlab.review.studies import record

    for line in record(given.names):
        print(line, flush=True)
    return 0


def _course(given: argparse.Namespace) -> int:
    from layoutlab.teaching.course import course

    folder = course(given.folder)
    print(f"Wrote {folder / 'students'} and {folder / 'instructor'}")
    return 0


def _compile(_: argparse.Namespace) -> int:
    from layoutlab.api.precompile import compile_solvers

    compile_solvers()
    return 0


def _data(given: argparse.Namespace) -> int:
    from layoutlab.api.downloads import download
    from layoutlab.core.files import external

    for line in download(given.out or external(), given.mirror, given.source):
        print(line, flush=True)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="layoutlab",
        description="Replicate five facility-layout papers, or solve your own plant.",
    )
    parser.add_argument("--version", action="version", version=f"layoutlab {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(run: object, name: str, purpose: str, lists: str = "") -> argparse.ArgumentParser:
        names = [
            f"  {kind.name}: {', '.join(getattr(kind, lists))}" for kind in KINDS.values() if lists
        ]
        epilog = "\n".join(["names for -p:", *names]) if lists else None
        formatter = argparse.RawDescriptionHelpFormatter
        new = commands.add_parser(
            name, help=purpose, description=purpose, epilog=epilog, formatter_class=formatter
        )
        new.set_defaults(run=run)
        if lists:
            new.add_argument(
                "-p",
                "--parameter",
                nargs=2,
                action="append",
                default=[],
                metavar=("NAME", "VALUE"),
                help="set a parameter",
            )
        return new

    reproduce = command(
        _reproduce, "reproduce", "run the notebooks and judge the papers' claims", "parameters"
    )
    reproduce.add_argument(
        "kinds",
        nargs="*",
        metavar="KIND",
        help=f"{', '.join(KINDS)} (default: all); or {PLANT} alone",
    )
    reproduce.add_argument(
        "--out", type=Path, default=Path("build"), metavar="DIR", help="default: build"
    )
    template = command(_template, "template", "write an example to edit")
    solve = command(_solve, "solve", "solve your own problem", "options")
    export = command(_export, "export", "write a cells or workshop model as LP or MPS", "options")
    check = command(_check, "check", "price a solution, or name the rules it breaks", "options")
    for each in (template, solve, export, check):
        kinds = [*KINDS, PLANT] if each is template else list(KINDS)
        each.add_argument("kind", choices=kinds, metavar="KIND", help=", ".join(kinds))
        each.add_argument(
            "path", type=Path, metavar="PATH", help="a folder of CSV files, or an .xlsx workbook"
        )
    export.add_argument("model", type=Path, metavar="FILE", help="ends in .lp or .mps")
    check.add_argument(
        "solution", type=Path, metavar="SOLUTION", help="result.json, tables, or a QAPLIB .sln"
    )
    check.add_argument(
        "--compare", action="store_true", help="also solve, and show the two side by side"
    )
    for each in (solve, check):
        each.add_argument(
            "--out", type=Path, metavar="DIR", help="write tables, JSON and picture here"
        )
        each.add_argument("--json", action="store_true", help="print JSON instead of a summary")
        each.add_argument("--seed", metavar="N", help="default: 0")
        each.add_argument(
            "--time-limit", metavar="SECONDS", help="default: 60, but none for dynamic and rank"
        )
    for each in (solve, export, check):
        each.add_argument(
            "--method",
            help="auto (default), paper, tight (cells), exact, search (dynamic), strong (workshop)",
        )
        each.add_argument(
            "--encoding", help="of CSV files without a byte-order mark, such as cp1250"
        )
        each.add_argument(
            "--decimal", choices=("point", "comma"), help="settles numbers such as 1,234"
        )
    verify = command(_verify, "verify", "recheck stored solutions, and derive the verdicts again")
    verify.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="DIR",
        help="default: the shipped results, and ./build",
    )
    study = command(_study, "study", "recompute the recorded studies, and store them")
    study.add_argument(
        "names", nargs="*", metavar="NAME", help="such as cells-readings (default: all)"
    )
    course = command(_course, "course", "write the notebooks for students and for an instructor")
    course.add_argument("folder", type=Path, metavar="DIR")
    command(_compile, "compile", "compile the solvers now, and not when each is first used")
    data = command(_data, "data", "download the third-party benchmark files")
    data.add_argument("--out", type=Path, metavar="DIR", help="default: data/external")
    data.add_argument("--mirror", metavar="URL", help="serves OWNER/REPOSITORY/COMMIT/PATH")
    data.add_argument(
        "--source", metavar="URL", help="fetch only P17, from this copy of its repository"
    )
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    given = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(
            encoding="utf-8" if getattr(given, "json", False) else None, errors="backslashreplace"
        )
    if given.run in (_solve, _check):
        os.environ.setdefault("MPLBACKEND", "agg")
    try:
        with warnings.catch_warnings(record=True) as doubts:  # held back, so an error stands alone
            code = given.run(given)
    except (InputError, CheckError) as error:
        print(f"layoutlab: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        print(f"layoutlab: {error.filename or 'error'}: {error.strerror or error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    for message in dict.fromkeys(str(doubt.message) for doubt in doubts):
        print(f"layoutlab: warning: {message}", file=sys.stderr)
    return code
