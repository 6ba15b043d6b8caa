"""The command line: a function for each command, then the parser, then `main`.

Each command returns the exit code. It imports what it needs only when it runs, so that
`layoutlab --help` starts at once.
"""

import argparse
import io
import os
import shlex
import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from layoutlab import __version__
from layoutlab.core.errors import CheckError, InputError
from layoutlab.core.phrases import counted
from layoutlab.planner.api.kinds import KINDS, PLANT, REVIEW
from layoutlab.review.papers import PAPERS
from layoutlab.teaching.homework import DEFAULT_SECONDS_FOR_A_CELL, HOMEWORK_NAMES

SUCCESS = 0
FAILURE = 1  # a solution or a notebook did not pass
BAD_INPUT = 2
INTERRUPTED = 130

SUPPLIED = "supplied"  # a template that is no kind of problem: the data that our copies lack


def _reproduce(given: argparse.Namespace) -> int:
    from layoutlab.review.notebook_runs import NotebookError
    from layoutlab.review.reproduction import reproduce, run_plant
    from layoutlab.review.verdicts import scoreboard

    try:
        if given.kinds == [PLANT]:
            print(f"Notebook: {run_plant(given.out, dict(given.parameter))}")
            return SUCCESS
        claims = reproduce(given.kinds, given.out, dict(given.parameter))
    except NotebookError as error:
        print(f"layoutlab: {error}", file=sys.stderr)
        return FAILURE
    print(f"\n{scoreboard(claims).to_string(index_names=False)}\n")
    print(f"Ledger: {given.out / 'claims.csv'}\nReport: {given.out / 'report' / 'index.html'}")
    return SUCCESS


def _template(given: argparse.Namespace) -> int:
    from layoutlab.planner.api.templates import guide, template

    if given.kind == SUPPLIED:
        return _supplied_template(given.path)
    path = template(given.kind, given.path)
    print(f"{guide(given.kind)}\n")
    if given.kind == REVIEW:
        print(f"Wrote {path}, an invented manuscript about a problem of the kind blocks.")
        print("For the tables of another kind, see: layoutlab template KIND PATH")
        print(f"Enter your manuscript in its place, then run: layoutlab review {path}")
        return SUCCESS
    print(f"Wrote {path}. Edit it, then run: layoutlab solve {given.kind} {path}")
    if given.kind == PLANT:
        print("Every name and number in it is invented.")
    if given.kind == "workshop":
        print("Its weights are the paper's; its dimensions and door are assumed.")
    if given.kind == "blocks":
        print("Its areas are the ranking paper's; its floor and most of its flows are assumed.")
    return SUCCESS


def _supplied_template(folder: Path) -> int:
    from layoutlab.review.supplied_template import write_template

    write_template(folder)
    print(f"Wrote {folder}, with a stand-in for all the data that our copies of the papers lack.")
    print(f"{folder / 'README.md'} says what each file is. Put real data in, and then run:")
    print(f"layoutlab reproduce -p supplied {folder} --out build/supplied")
    return SUCCESS


def _options(given: argparse.Namespace) -> dict[str, object]:
    """The options for the Python function, from flags such as --seed and from -p NAME VALUE."""
    from layoutlab.core.parameters import read_all

    flag_names = ("method", "seed", "time_limit", "encoding", "decimal")
    from_flags = {name: getattr(given, name, None) for name in flag_names}  # export lacks some
    from_pairs = read_all(KINDS[given.kind].options, dict(given.parameter))
    return from_flags | from_pairs


def _solve(given: argparse.Namespace) -> int:
    from layoutlab.planner.api.solve import solve

    _expect_folder(given.out)
    answer = solve(given.kind, given.path, progress=True, **_options(given))
    _deliver(answer, given)
    return SUCCESS


def _check(given: argparse.Namespace) -> int:
    from layoutlab.planner.api.checking import check

    _expect_folder(given.out)
    options: dict[str, Any] = {"compare": given.compare, **_options(given)}
    checked = check(given.kind, given.path, given.solution, **options)
    _deliver(checked, given)
    return SUCCESS if checked.feasible else FAILURE


def _review(given: argparse.Namespace) -> int:
    from layoutlab.review.manuscript.review import LEDGER, REPORT, review_paper

    out = given.out or Path(f"{given.path.resolve().stem}-review")
    _expect_folder(out)
    flags = ("seed", "time_limit", "encoding", "decimal")
    options = {name: getattr(given, name) for name in flags}
    review = review_paper(given.path, out, search=not given.no_search, **options)
    print(f"{review.summary}\n\nLedger: {out / LEDGER}\nReport: {out / REPORT}")
    return SUCCESS


def _instances(given: argparse.Namespace) -> int:
    from layoutlab.planner.api.catalogue import instances

    table = instances(given.kind)
    if given.json:
        print(table.to_json(orient="records", force_ascii=False, double_precision=15))
        return SUCCESS
    if table.empty:
        print(f"The catalogue has no instance of the kind {given.kind}.")
        return SUCCESS
    shown = table[["name", "kind", "size", "best_known", "standing"]]
    print(shown.to_string(index=False, na_rep="", float_format="{:,.10g}".format))
    print("\nA name works in place of a PATH. With --json, you also get sources and credits.")
    return SUCCESS


def _expect_folder(out: Path | None) -> None:
    """Refuse a wrong --out now, and not after a long solve."""
    if out is None:
        return
    existing = next(path for path in (out, *out.parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"{existing}: is a file, and --out needs a folder")


def _deliver(answer: Any, given: argparse.Namespace) -> None:
    """Print an answer or a check, and save it if --out asks for that."""
    from layoutlab.core.files import to_json

    print(to_json(answer.json) if given.json else answer, flush=True)
    if given.out:
        answer.save(given.out)
        print(f"Wrote tables, JSON and picture to {given.out}", file=sys.stderr)
        if given.kind == PLANT and given.run is _solve:
            print(f"Open {given.out / 'plan.html'}. The drawing is plan.dxf.", file=sys.stderr)


def _export(given: argparse.Namespace) -> int:
    from layoutlab.planner.api.solve import export

    export(given.kind, given.path, given.model, **_options(given))
    print(f"Wrote {given.model}")
    return SUCCESS


def _verify(given: argparse.Namespace) -> int:
    from layoutlab.review.verification import default_folders, verify

    folders = [given.folder] if given.folder else default_folders()
    code = SUCCESS
    for folder in folders:
        findings = verify(folder)
        print(f"{folder}:")
        for status, text in findings:
            print(f"  {status:<12}{text}")
        count = Counter(status for status, _ in findings)
        print(
            f"{count['ok']} checked, {count['FAILED']} failed, {count['not checked']} not checked."
        )
        if count["FAILED"]:
            code = FAILURE
    print(
        "Nothing was solved again. To check that a solution is optimal, run `layoutlab reproduce`."
    )
    return code


def _study(given: argparse.Namespace) -> int:
    from layoutlab.review.studies import record

    for line in record(given.names):
        print(line, flush=True)
    return SUCCESS


def _course(given: argparse.Namespace) -> int:
    from layoutlab.teaching.course import course

    folder = course(given.folder)
    print(f"Wrote {folder / 'students'} and {folder / 'instructor'}")
    return SUCCESS


def _homework(given: argparse.Namespace) -> int:
    _expect_nbgrader()
    from layoutlab.teaching.homework.class_list import read_class_list
    from layoutlab.teaching.homework.folder import HomeworkFolder
    from layoutlab.teaching.homework.setting import set_homework

    students, id_header = read_class_list(given.class_list, given.id_column, given.encoding)
    homework, new_copies = set_homework(given.name, students, given.folder)
    folder = HomeworkFolder(given.folder)
    print(f"Read {counted(len(students), 'student')}, told apart by {id_header}.")
    print(f"Wrote {counted(len(new_copies), 'notebook')} into {folder.students}.")
    if earlier := len(homework.copies) - len(new_copies):
        print(f"Kept the notebooks and the numbers of {counted(earlier, 'student')}.")
    print(f"Give each student their own. {folder.mailing_list} says which is whose.")
    print(f"To print the tasks, open {folder.sheets}. Keep all other files to yourself.")
    print(f"The answers are in {folder.key_page}.")
    print(f"\nPut the returned notebooks into {folder.returned}. Marking will run their code:")
    print(f"layoutlab mark {shlex.quote(given.folder.as_posix())}")
    return SUCCESS


def _mark(given: argparse.Namespace) -> int:
    _expect_nbgrader()
    from layoutlab.teaching.homework.folder import HomeworkFolder
    from layoutlab.teaching.homework.marking import mark

    if given.time_limit < 1:
        raise InputError(f"--time-limit: expected at least 1 second, not {given.time_limit}")
    results = mark(given.folder, given.returned, given.time_limit, given.encoding)
    folder = HomeworkFolder(given.folder)
    for status, count in Counter(result.status for result in results).most_common():
        print(f"{count:>4} {status}")
    if by_hand := sum(len(result.by_hand) for result in results):
        print(f"Kept {counted(by_hand, 'mark')} that you gave by hand.")
    print(f"Gradebook: {folder.gradebook}\nFeedback: {folder.feedback}")
    return SUCCESS


def _expect_nbgrader() -> None:
    if find_spec("nbgrader") is None:
        raise InputError(
            "homework needs nbgrader; in a copy of the project, run: pip install '.[homework]'"
        )


def _compile(_: argparse.Namespace) -> int:
    from layoutlab.planner.api.precompile import compile_solvers

    compile_solvers()
    return SUCCESS


def _data(given: argparse.Namespace) -> int:
    from layoutlab.core.files import external
    from layoutlab.planner.api.downloads import download

    for line in download(given.out or external(), given.mirror, given.source):
        print(line, flush=True)
    return SUCCESS


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="layoutlab",
        description="Replicate facility-layout papers, or solve your own plant.",
    )
    parser.add_argument("--version", action="version", version=f"layoutlab {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add_command(
        name: str, run: Callable[[argparse.Namespace], int], purpose: str
    ) -> argparse.ArgumentParser:
        command = commands.add_parser(
            name,
            help=purpose,
            description=purpose,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        command.set_defaults(run=run)
        return command

    options = {kind.name: kind.options for kind in KINDS.values()}

    reproduce = add_command(
        "reproduce", _reproduce, "run the notebooks and judge the papers' claims"
    )
    _add_name_value_pairs(reproduce, {kind.name: kind.parameters for kind in PAPERS.values()})
    kinds_help = f"{', '.join(PAPERS)} (default: all); or {PLANT} alone"
    reproduce.add_argument("kinds", nargs="*", metavar="KIND", help=kinds_help)
    reproduce.add_argument(
        "--out", type=Path, default=Path("build"), metavar="DIR", help="default: build"
    )

    template = add_command("template", _template, "write an example to edit")
    _add_kind_and_path(template, [*KINDS, REVIEW, SUPPLIED])

    solve = add_command("solve", _solve, "solve your own problem")
    _add_name_value_pairs(solve, options)
    _add_kind_and_path(solve, list(KINDS))
    _add_output_and_search_flags(solve)
    _add_method_and_file_flags(solve)

    export = add_command("export", _export, "write a cells or workshop model as LP or MPS")
    _add_name_value_pairs(export, options)
    _add_kind_and_path(export, list(KINDS))
    export.add_argument("model", type=Path, metavar="FILE", help="ends in .lp or .mps")
    _add_method_and_file_flags(export)

    check = add_command("check", _check, "price a solution, or name the rules it breaks")
    _add_name_value_pairs(check, options)
    _add_kind_and_path(check, list(KINDS))
    check.add_argument(
        "solution", type=Path, metavar="SOLUTION", help="result.json, tables, or a QAPLIB .sln"
    )
    check.add_argument(
        "--compare", action="store_true", help="also solve, and show the two side by side"
    )
    _add_output_and_search_flags(check)
    _add_method_and_file_flags(check)

    review = add_command("review", _review, "judge the numbers of any paper, from its tables")
    review.add_argument(
        "path", type=Path, metavar="PATH", help="see: layoutlab template review PATH"
    )
    review.add_argument(
        "--out", type=Path, metavar="DIR", help="default: the name of PATH, followed by -review"
    )
    review.add_argument("--no-search", action="store_true", help="do not look for better solutions")
    review.add_argument("--seed", metavar="N", help="default: 0")
    review.add_argument(
        "--time-limit", metavar="SECONDS", help="of each search; default: as for solve"
    )
    _add_file_flags(review)

    instances = add_command("instances", _instances, "list the benchmark instances")
    instances.add_argument(
        "kind", nargs="?", choices=list(KINDS), metavar="KIND", help="default: all"
    )
    instances.add_argument("--json", action="store_true", help="print JSON instead of a table")

    verify = add_command(
        "verify", _verify, "recheck stored solutions, and derive the verdicts again"
    )
    folder_help = "default: the shipped results, and ./build"
    verify.add_argument("folder", nargs="?", type=Path, metavar="DIR", help=folder_help)

    study = add_command("study", _study, "recompute the recorded studies, and store them")
    study.add_argument(
        "names", nargs="*", metavar="NAME", help="such as cells-readings (default: all)"
    )

    course = add_command(
        "course", _course, "write the notebooks for students and for an instructor"
    )
    course.add_argument("folder", type=Path, metavar="DIR")

    homework = add_command(
        "homework", _homework, "set homework for marks, with other numbers for each student"
    )
    homework.add_argument(
        "name", choices=HOMEWORK_NAMES, metavar="NAME", help=", ".join(HOMEWORK_NAMES)
    )
    homework.add_argument(
        "class_list", type=Path, metavar="CLASS_LIST", help="a CSV or .xlsx file of the students"
    )
    homework.add_argument("folder", type=Path, metavar="DIR", help="a folder for this homework")
    homework.add_argument(
        "--id-column", metavar="HEADER", help="of the students' IDs, if it is an unusual one"
    )
    _add_encoding_flag(homework)

    mark = add_command("mark", _mark, "mark returned homework; this runs the students' code")
    mark.add_argument("folder", type=Path, metavar="DIR", help="the homework's folder")
    mark.add_argument(
        "returned",
        nargs="?",
        type=Path,
        metavar="RETURNED",
        help="a folder with students' files, besides DIR/returned",
    )
    mark.add_argument(
        "--time-limit",
        type=int,
        default=DEFAULT_SECONDS_FOR_A_CELL,
        metavar="SECONDS",
        help="for one cell (default: %(default)s)",
    )
    _add_encoding_flag(mark)

    add_command("compile", _compile, "compile the solvers now, and not when each is first used")

    data = add_command("data", _data, "download the third-party benchmark files")
    data.add_argument("--out", type=Path, metavar="DIR", help="default: data/external")
    data.add_argument("--mirror", metavar="URL", help="serves OWNER/REPOSITORY/COMMIT/PATH")
    data.add_argument(
        "--source", metavar="URL", help="fetch only P17, from this copy of its repository"
    )
    return parser


def _add_name_value_pairs(
    command: argparse.ArgumentParser, names_by_kind: Mapping[str, Iterable[str]]
) -> None:
    """Add -p NAME VALUE, and list each kind's names at the end of the command's help."""
    command.add_argument(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter",
    )
    lines = [f"  {kind}: {', '.join(names)}" for kind, names in names_by_kind.items()]
    command.epilog = "\n".join(["names for -p:", *lines])


def _add_kind_and_path(command: argparse.ArgumentParser, kinds: list[str]) -> None:
    command.add_argument("kind", choices=kinds, metavar="KIND", help=", ".join(kinds))
    path_help = "a folder of CSV files, an .xlsx workbook, or the name of an instance"
    command.add_argument("path", type=Path, metavar="PATH", help=path_help)


def _add_output_and_search_flags(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--out", type=Path, metavar="DIR", help="write tables, JSON and picture here"
    )
    command.add_argument("--json", action="store_true", help="print JSON instead of a summary")
    command.add_argument("--seed", metavar="N", help="default: 0")
    command.add_argument(
        "--time-limit", metavar="SECONDS", help="default: 60, but none for dynamic and rank"
    )


def _add_method_and_file_flags(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--method",
        help="auto (default), paper, tight (cells), exact, search (dynamic), strong (workshop)",
    )
    _add_file_flags(command)


def _add_encoding_flag(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--encoding", help="of CSV files without a byte-order mark, such as cp1250"
    )


def _add_file_flags(command: argparse.ArgumentParser) -> None:
    _add_encoding_flag(command)
    command.add_argument(
        "--decimal", choices=("point", "comma"), help="settles numbers such as 1,234"
    )


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command.

    Args:
        arguments: The words after `layoutlab`. Default: those on the command line.

    Returns:
        The exit code: 0 for success, 1 if a solution or notebook did not pass, 2 for bad input.
    """
    given = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # JSON is always UTF-8. Other text suits the terminal, which may not know every letter.
        encoding = "utf-8" if getattr(given, "json", False) else None
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
    if given.run in (_solve, _check, _review):
        os.environ.setdefault("MPLBACKEND", "agg")  # pictures go to files, and need no screen
    try:
        with warnings.catch_warnings(record=True) as doubts:  # held back, so an error stands alone
            code = given.run(given)
    except InputError as error:
        print(f"layoutlab: {error}", file=sys.stderr)
        return BAD_INPUT
    except CheckError as error:
        print(f"layoutlab: {error}", file=sys.stderr)
        return FAILURE
    except BrokenPipeError:  # as under `| head`; Python must not try to flush the pipe at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILURE
    except OSError as error:
        print(f"layoutlab: {error.filename or 'error'}: {error.strerror or error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    for message in dict.fromkeys(str(doubt.message) for doubt in doubts):
        print(f"layoutlab: warning: {message}", file=sys.stderr)
    return code
