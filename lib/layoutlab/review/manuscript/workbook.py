"""Reads a manuscript from a reviewer's folder or workbook.

planner/api/manuscript_tables.csv declares the tables `paper` and `claims`. Of the other tables,
each printed solution is read as `check` reads it, and the rest as `solve` reads them.
"""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from layoutlab.core.errors import InputError, InputWarning, suggest
from layoutlab.core.problems import attach_input_notes
from layoutlab.planner.api.catalogue import all_instances
from layoutlab.planner.api.checking.reader import from_tables, read_solution
from layoutlab.planner.api.kinds import KINDS, Kind
from layoutlab.planner.api.named_sources import instance_meant
from layoutlab.planner.api.problems import read, read_source
from layoutlab.planner.api.templates import MANUSCRIPT_TABLES
from layoutlab.planner.tables import Book, Source, Table
from layoutlab.planner.tables.declarations import declaration_in, declaration_of
from layoutlab.planner.tables.notes import in_words
from layoutlab.planner.tables.sources import WORKBOOKS, Contents, Page, contents_of
from layoutlab.planner.tables.table import as_text
from layoutlab.planner.tables.text import finder, fold
from layoutlab.planner.tables.words import means
from layoutlab.review.manuscript import claims_table
from layoutlab.review.manuscript.appraisers import appraiser_for
from layoutlab.review.manuscript.appraisers.base import Appraiser
from layoutlab.review.manuscript.appraisers.groupings import FURTHER_TABLES
from layoutlab.review.manuscript.contents import Case, Claim, Manuscript, PrintedSolution

PAPER_KEYS = ("kind", "title", "authors", "instance")
SOLUTION_FILES = (".sln", ".json")
HINT = "For an example: layoutlab template review PATH"


class _Naming(NamedTuple):
    """A cell that names something, and its place for an error message."""

    text: str
    where: str


def read_manuscript(source: Source, encoding: str | None, decimal: str | None) -> Manuscript:
    """Read and validate all that a reviewer has entered. A mistake raises an InputError."""
    return _Reader(source, encoding, decimal).manuscript()


class _Reader:
    """Hands each table to whoever can read it, and keeps track of those that are left."""

    def __init__(self, source: Source, encoding: str | None, decimal: str | None) -> None:
        self._encoding = encoding
        self._decimal = decimal
        self._pages, self._other_files, _ = contents_of(source, encoding)
        self._origin = "the tables"
        self._folder = Path()  # where the files are that the tables name
        self._private_folder = ""
        if isinstance(source, str | os.PathLike):
            self._origin = str(Path(source))
            self._private_folder = self._origin.removesuffix(Path(source).name)
            self._folder = Path(source) if Path(source).is_dir() else Path(source).parent
        self._taken: set[str] = set()  # the titles and the file names that have found their use
        self._appraisers: dict[str, Appraiser] = {}  # by the name of the case
        self._solutions: dict[tuple[str, str], PrintedSolution] = {}  # by case, then by name
        self._ranking_claims: dict[tuple[str, str], list[Claim]] = {}  # in the same way
        self._unused: list[str] = []

        self._book = self._book_of([self._page_named("paper"), self._page_named("claims")])
        self._paper = self._read_paper()
        self._kind: Kind = KINDS[self._paper["kind"].text]

    def manuscript(self) -> Manuscript:
        table = claims_table.open_claims(self._book)
        named_instances = _cells(table, "instance")
        named_solutions = _cells(table, "solution")
        main_instance = self._paper.get("instance", _Naming("", ""))
        instances = [cell if cell.text else main_instance for cell in named_instances]

        sources = [self._source_of_solution(cell) for cell in named_solutions]
        for cell in (main_instance, *instances):
            self._take_file(cell.text)
        appraisers = [self._appraiser(cell) for cell in instances or [main_instance]]
        claims = []
        for row, (appraiser, solution_source) in enumerate(zip(appraisers, sources)):
            solution = self._solution(appraiser, solution_source) if solution_source else None
            claims.append(claims_table.read_claim(table, row, appraiser, solution, self._book))
        self._read_remaining_solutions()
        for more in self._ranking_claims.values():
            claims += claims_table.not_among(more, claims)
        if not claims and not self._solutions:
            raise InputError(f"{self._origin}: has no row of claims, and no solution. {HINT}")

        return Manuscript(
            kind=self._kind,
            title=self._paper["title"].text,
            authors=self._paper.get("authors", _Naming("", "")).text,
            cases=[appraiser.case for appraiser in self._appraisers.values()],
            solutions=list(self._solutions.values()),
            claims=claims,
            notes=in_words(self._book.close().record()),
            unused=self._unused,
            folder=self._private_folder,
        )

    # The tables

    def _page_named(self, name: str) -> Page:
        for page in sorted(self._pages, key=lambda page: page.is_hidden):
            if fold(page.title) == name:
                self._taken.add(page.title)
                return page
        is_misspelt = get_close_matches(
            name, [fold(page.title) for page in self._pages], cutoff=0.7
        )
        if name == "claims" and not is_misspelt:  # the solutions may be all that there is to test
            columns = declaration_in(MANUSCRIPT_TABLES).required("claims")
            (page,) = contents_of({name: pd.DataFrame(columns=columns)}, None).pages
            return page
        found = ", ".join(repr(page.title) for page in self._pages) or "no table"
        raise InputError(
            f"{self._origin}: found {found}; the table {name!r} is missing (a file {name}.csv, or "
            f"a sheet of that name). {HINT}"
        )

    def _book_of(self, pages: list[Page], length_unit: str = "") -> Book:
        contents = Contents(pages, [], self._origin)
        return Book(contents, self._encoding, self._decimal, length_unit=length_unit)

    def _left_over(self) -> list[Page]:
        """The tables that have no use yet, without those that hold remarks."""
        pages = [page for page in self._pages if page.title not in self._taken]
        return [page for page in pages if not means(page.title, "remarks")]

    def _take_file(self, name: str) -> None:
        """A file that a cell names is no table of the manuscript."""
        if name and (self._folder / name).is_file():
            self._taken.update([name, Path(name).stem])

    def _read_paper(self) -> dict[str, _Naming]:
        table = self._book.table("paper", ["key", "value"])
        keys = table.keywords("key", PAPER_KEYS)
        table.distinct(keys, "key", "key")
        paper = {key: cell for key, cell in zip(keys, _cells(table, "value")) if cell.text}
        for key in ("kind", "title"):
            if key in keys and key not in paper:
                table.fail(keys.index(key), "value", f"the {key} is empty")
            if key not in keys:
                raise InputError(f"{table.origin}, column 'key': no row gives the {key}. {HINT}")
        kind = paper["kind"].text.casefold()
        if kind not in KINDS:
            raise InputError(
                f"{paper['kind'].where}: unknown kind {kind!r}; {suggest(kind, KINDS)}"
            )
        return paper | {"kind": paper["kind"]._replace(text=kind)}

    # The cases

    def _appraiser(self, instance: _Naming) -> Appraiser:
        key = instance.text.casefold()
        if key not in self._appraisers:
            case = self._named_case(instance) if instance.text else self._own_case()
            self._appraisers[key] = appraiser_for(case)
        return self._appraisers[key]

    def _named_case(self, cell: _Naming) -> Case:
        kind = self._kind
        try:
            if (self._folder / cell.text).exists():
                return self._case(cell.text, self._folder / cell.text)
            instance = instance_meant(kind.name, cell.text)
            if instance:
                return Case(instance.name, kind, read(kind.name, cell.text), instance=instance)
        except InputError as error:
            raise InputError(f"{cell.where}: {error}") from None
        names = [instance.name for instance in all_instances(kind.name)]
        hint = f"; {suggest(cell.text, names)}" if names else ""
        raise InputError(
            f"{cell.where}: {cell.text!r} is no instance of the kind {kind.name}, and no file or "
            f"folder beside the workbook{hint}"
        )

    def _own_case(self) -> Case:
        """The problem in the tables that are left, apart from the solutions that no claim names."""
        pages = self._left_over()
        if not pages:
            raise InputError(
                f"{self._origin}: has neither the problem's tables nor the name of an instance. "
                f"For those tables: layoutlab template {self._kind.name} PATH"
            )
        with _without_warnings():
            first_look = appraiser_for(self._case("", Contents(pages, [], self._origin)))
        declared = declaration_of(self._kind.name).tables
        own = [page for page in pages if means(page.title, *declared)] or pages
        if len(own) < len(pages):
            others = [page for page in pages if page not in own]
            own += [page for page in others if not self._looks_like_solution(first_look, page)]
        self._taken.update(page.title for page in own)
        other_files = [name for name in self._other_files if name not in self._taken]
        return self._case("", Contents(own, other_files, self._origin))

    def _case(self, name: str, source: Path | Contents) -> Case:
        arguments = (self._kind, source, self._encoding, self._decimal)
        problem, notes = read_source(*arguments, {})
        attach_input_notes(problem, notes.record())

        @cache
        def read_again(**settings: Any) -> Any:
            with _without_warnings():
                other, _ = read_source(*arguments, settings)
            attach_input_notes(other, notes.record())
            return other

        is_text_file = isinstance(source, Path) and source.is_file()
        has_tables = not is_text_file or str(source).lower().endswith(WORKBOOKS)
        assumed = frozenset(notes.assumed)
        return Case(name, self._kind, problem, assumed, read_again if has_tables else None)

    # The solutions

    def _source_of_solution(self, cell: _Naming) -> Page | Path | None:
        if not cell.text:
            return None
        path = self._folder / cell.text
        is_ranking = self._kind.name == "rank"  # its printed digits must come from a table
        if path.suffix.lower() in SOLUTION_FILES and path.is_file() and not is_ranking:
            self._take_file(cell.text)
            return path
        pages = [page for page in self._pages if fold(page.title) not in ("paper", "claims")]
        titles = [page.title for page in pages]
        index = finder(titles)(cell.text.removesuffix(".csv"))
        if index is None:
            hint = f"; {suggest(cell.text, titles)}" if titles else ""
            raise InputError(f"{cell.where}: no table is named {cell.text!r}{hint}")
        self._taken.update(page.title for page in [pages[index], *self._further(pages[index])])
        return pages[index]

    def _further(self, main: Page) -> dict[Page, str]:
        """A solution's further tables, such as "proposed remedies", with our names for them."""
        names = {fold(f"{main.title} {name}"): name for name in FURTHER_TABLES}
        return {page: names[fold(page.title)] for page in self._pages if fold(page.title) in names}

    def _solution(self, appraiser: Appraiser, source: Page | Path) -> PrintedSolution | None:
        """A printed solution. A ranking is none, as each of its entries becomes a claim."""
        case = appraiser.case
        name = source.name if isinstance(source, Path) else source.title
        key = (case.name, name)
        if key in self._solutions or key in self._ranking_claims:
            return self._solutions.get(key)
        if isinstance(source, Path):
            given = read_solution(self._kind, case.problem, source, self._encoding, self._decimal)
        else:
            book = self._book_for(case, source)
            given = from_tables(self._kind, case.problem, book)
            if not appraiser.NEEDS_SOLUTION:
                self._ranking_claims[key] = claims_table.in_ranking(name, book, appraiser)
                self._unused += [
                    text.replace("of ranking", f"of {name}") for text in given.notes.unused
                ]
                return None
            try:
                with _without_warnings():
                    unknown = appraiser.unknown_names(given)
            except InputError as error:
                raise InputError(f"{source.load().origin}: {error}") from None
            _refuse_unknown_names(source, unknown)
        self._solutions[key] = PrintedSolution(name, case, given)
        return self._solutions[key]

    def _book_for(self, case: Case, page: Page) -> Book:
        names = {page: self._kind.user_solutions(case.problem).TABLE} | self._further(page)
        pages = [one._replace(title=name) for one, name in names.items()]
        return self._book_of(pages, case.problem.input_notes().get("length_unit", ""))

    def _looks_like_solution(self, appraiser: Appraiser, page: Page) -> bool:
        """Whether a table that no claim names is surely a solution, or a part of one."""
        if any(page in self._further(other) for other in self._pages):
            return True
        book = self._book_for(appraiser.case, page)
        try:
            with _without_warnings():
                given = from_tables(self._kind, appraiser.case.problem, book)
                if appraiser.NEEDS_SOLUTION:
                    return appraiser.is_complete(appraiser.assess(given))
        except InputError:
            return False
        return claims_table.has_numbers(book.tables_read["ranking"])

    def _read_remaining_solutions(self) -> None:
        """A solution that no claim names is still checked, if its problem is clear."""
        main_instance = self._paper.get("instance", _Naming("", ""))
        appraiser = self._appraisers.get(main_instance.text.casefold())
        if len(self._appraisers) == 1:
            (appraiser,) = self._appraisers.values()
        further = [page for main in self._pages for page in self._further(main)]
        for page in self._left_over():
            if page in further:
                continue
            if appraiser and self._looks_like_solution(appraiser, page):
                self._solution(appraiser, page)
            else:
                self._unused.append(f"table {page.title!r}")
                self._book.notes.warn(
                    f"{self._origin}: the table {page.title!r} was not used; to have it read as a "
                    "solution, name it in the column 'solution' of the claims"
                )


def _cells(table: Table, column: str) -> list[_Naming]:
    texts = table.texts(column, optional=True)
    return [_Naming(text, table.where(row, column)) for row, text in enumerate(texts)]


def _refuse_unknown_names(page: Page, unknown: dict[str, str]) -> None:
    """A name that the problem lacks is far more often the reviewer's slip than the authors'."""
    grid = page.load()
    for number, cells in grid.rows:
        for column, text in enumerate(map(as_text, cells), start=1):
            if text in unknown:
                where = f"{grid.origin}, row {number}, column {column}"
                raise InputError(f"{where}: unknown name {text!r}; {unknown[text]}")


@contextmanager
def _without_warnings() -> Iterator[None]:
    """For a reading whose warnings another one gives."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        yield
