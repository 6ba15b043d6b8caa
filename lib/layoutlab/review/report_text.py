"""The text of a paper's report, as Markdown. The web page, the manual and the notebook share it.

The words are in `data/<kind>/report.md`, a Jinja template with one block for each section. The
sections that all papers share are in `templates/report_frame.md` and `templates/appendix.md`.

Every computed number in the text comes from the run: from the ledger, or from the **facts**. The
facts are the further numbers that `examine` in `replications/<kind>/evidence.py` returns. In
the Markdown, each such number is a link to its claim, or to the code of the facts.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from types import CodeType
from typing import ClassVar

import pandas as pd
from jinja2 import Environment, FileSystemLoader, PackageLoader, StrictUndefined, Template
from jinja2.bccache import Bucket, BytecodeCache
from jinja2.loaders import ChoiceLoader

from layoutlab.core.files import home
from layoutlab.core.paper import Paper
from layoutlab.review.conclusions import causes, fill_in_values, questions
from layoutlab.review.grades import Assessment, claims_under
from layoutlab.review.papers import REPLICATIONS, has_module
from layoutlab.review.report_links import (
    FURTHER_NUMBERS,
    Quoted,
    anchor_of,
    claim_link,
    code_link,
    linked,
    with_findings_linked,
    without_links,
)
from layoutlab.review.side_by_side import side_by_side
from layoutlab.review.stored import (
    Facts,
    Row,
    Value,
)
from layoutlab.review.supplied import Supplied
from layoutlab.review.supplied_text import SuppliedText
from layoutlab.review.trial_tables import (
    every_test,
    trials_table,
    weakness,
    when_marks_were_chosen,
)
from layoutlab.review.trials import (
    FAILS,
    NO_BETTER,
    NO_CONTROL,
    PASSES,
    Trial,
    trials_on_other_data,
)
from layoutlab.review.verdict_tables import markdown_table
from layoutlab.review.verdicts import HOLDING, NOT_JUDGED, ROLES, VERDICTS, rounded, with_commas

# The report's words for each answer of `grades.recomputes`.
ON_PAPERS_DATA = {
    "yes": "Confirmed",
    "partly": "Partly confirmed",
    "by calibration": "Matched only by fitting",
    "on invented data": "Holds on invented data",
    "on printed results": "Holds for the printed results",
    "not as we read it": "Not confirmed",
    "no": "Does not follow",
    "cannot tell": "Cannot be checked",
    NO_BETTER: "No better than the control",
    NOT_JUDGED: "Not judged in this run",
}
# The report's words for each answer of a trial.
FURTHER_TESTS = {
    PASSES: "Passed",
    NO_BETTER: "No better than the control",
    FAILS: "Missed the mark",
    NO_CONTROL: "Passed without a control",
}
ABOUT_OUR_COPY = (
    "Our copy of the paper is text that was extracted by machine, without the figures, and a "
    "language model transcribed its tables. So a fault that we find may be our copy's and not the "
    "authors'. The authors have not seen this report."
)
SHARED_TEMPLATES = ("report_frame.md", "appendix.md")

_FIGURE = re.compile(r"^!\[.*\]\(figures/.*\)$\n{0,2}", re.MULTILINE)
_SECTION_HEADING = re.compile(r"^## ", re.MULTILINE)
_SEVERAL_BLANK_LINES = re.compile(r"\n{3,}")


def _number(value: float | str, decimals: int = 0) -> Quoted:
    """The filter `number`. The result links to where the value does."""
    number = float(str(value).replace(",", ""))
    return Quoted.of(rounded(number, decimals), getattr(value, "anchor", FURTHER_NUMBERS))


def _percent(share: float, decimals: int = 0) -> Quoted:
    """The filter `percent`: 0.25 becomes "25 %"."""
    return Quoted.of(f"{rounded(100 * share, decimals)} %", FURTHER_NUMBERS)


class _CompiledOnce(BytecodeCache):
    """Keeps compiled templates in memory, by their text, since every section needs them again."""

    _code: ClassVar[dict[tuple[str, str], CodeType | None]] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        """Fill the bucket, if this text has been compiled before."""
        bucket.code = self._code.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key, bucket.checksum] = bucket.code


@dataclass(frozen=True)
class Prose:
    """The text of one paper's report, and all that the text may quote.

    Attributes:
        paper: The paper.
        claims: A row for each claim, with its verdict.
        conclusions: A row for each conclusion, from `conclusions.conclusions`.
        trials: The tests of the conclusions.
        facts: The further numbers that the text quotes, by name.
        supplied: The data that the run was given.
        values: Our unrounded value for each claim.
    """

    paper: Paper
    claims: pd.DataFrame
    conclusions: pd.DataFrame
    trials: Sequence[Trial]
    facts: Facts
    supplied: Supplied
    values: Mapping[str, Value | None]

    @cached_property
    def about_supplied(self) -> SuppliedText:
        """The sentences about the data that the run was given."""
        return SuppliedText(self.paper.kind, self.supplied, self.claims)

    @property
    def repairs(self) -> dict[str, Row]:
        """Each repair by its id, without those that supplied data make needless."""
        repairs = self.paper.repairs.to_dict("index")
        return {name: row for name, row in repairs.items() if name not in self.supplied.replaced}

    @property
    def place_of_the_facts(self) -> str:
        """The function that computes the further numbers. It is "" if there are none."""
        if not has_module(self.paper.kind, "evidence"):
            return ""
        return f"{REPLICATIONS}.{self.paper.kind}.evidence:examine"

    @property
    def preface(self) -> str:
        """What a reader should know before the report."""
        sentences = ["We rebuilt this paper's method and recomputed the results that it prints."]
        if self.paper.review["is_persian_extract"]:
            sentences.append(ABOUT_OUR_COPY)
        sentences.append("Each computed number is a link that leads to its evidence and its code.")
        return " ".join(sentences)

    def whole(self) -> str:
        """The whole report, without its appendix."""
        text = _SEVERAL_BLANK_LINES.sub("\n\n", self._template.render())
        return with_findings_linked(text).strip() + "\n"

    def block(self, name: str) -> str:
        """One section of the report or of its appendix, with its links and its figures."""
        blocks = {}
        for file in SHARED_TEMPLATES:
            blocks.update(self._template.environment.get_template(file).blocks)
        blocks.update(self._template.blocks)
        if name not in blocks:
            raise KeyError(f"the report has no section {name!r}, only {', '.join(blocks)}")

        render_block = blocks[name]
        text = "".join(render_block(self._template.new_context()))
        return with_findings_linked(_SEVERAL_BLANK_LINES.sub("\n\n", text))

    def section(self, name: str) -> str:
        """One section, to be shown in a notebook.

        Its headings are one level lower. Its figures are left out, since a notebook draws them.
        """
        text = _FIGURE.sub("", without_links(self.block(name)))
        text = _SECTION_HEADING.sub("### ", text)
        return text.strip()

    def conclusions_table(self, with_comments: bool = True) -> str:
        """A table of the conclusions, with our answer to each and a count of our further tests."""
        rows = []
        for row in self.conclusions.to_dict("records"):
            name = row["conclusion"]
            statement = f"{row['statement']} *(In the paper: {row['where']}.)*"
            sentences = [
                f"**{claim_link(ON_PAPERS_DATA[row['recomputes']], name)}.**",
                self._comment(name) if with_comments else "",
                weakness(self.paper, self.trials, name),
            ]
            answer = " ".join(filter(None, sentences))
            rows.append([statement, answer, self._further_tests(name)])
        return markdown_table(["The paper concludes", "Our answer", "Further tests"], rows)

    def _comment(self, conclusion: str) -> str:
        """Our words on a conclusion, followed by what any supplied data show about it."""
        entry = self.paper.review["conclusions"][conclusion]
        comment = entry["comment"]
        tally = ""
        if self.supplied:
            comment = entry.get("comment_if_supplied", comment)
            tally = self.about_supplied.tally(claims_under(self.paper, self.claims, conclusion))
        return f"{fill_in_values(comment, self.claims, claim_link)} {tally}".strip()

    def _questions(self) -> list[str]:
        asked = [question.text for question in questions(self.claims, bool(self.supplied))]
        if self.supplied and self.about_supplied.question:
            asked.append(self.about_supplied.question)
        return asked

    def _further_tests(self, conclusion: str) -> str:
        """How a conclusion fared on other data, as in "Passed: 2 of 3."."""
        trials = trials_on_other_data(conclusion, self.trials)
        if not trials:
            return "None"
        counts = Counter(trial.answer for trial in trials)
        sentences = []
        for answer, words in FURTHER_TESTS.items():
            if counts[answer]:
                sentences.append(f"{words}: {counts[answer]} of {len(trials)}.")
        return " ".join(sentences)

    @cached_property
    def _template(self) -> Template:
        """The paper's `report.md`, ready to be rendered."""
        own_folder = FileSystemLoader(home() / "data" / self.paper.kind)
        shared_folder = PackageLoader("layoutlab.review")
        environment = Environment(
            loader=ChoiceLoader([own_folder, shared_folder]),
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,  # or the text after an included quotation would join it
            finalize=linked,
            bytecode_cache=_CompiledOnce(),
        )
        environment.filters["number"] = _number
        environment.filters["percent"] = _percent
        environment.filters["anchor"] = anchor_of
        return environment.get_template("report.md", globals=self._template_names())

    def _template_names(self) -> dict[str, object]:
        """The functions and values that a template can use."""
        rows = self.claims.set_index("claim")
        with_values = self.claims.assign(value=list(map(self.values.get, self.claims["claim"])))

        def quoted(claim: str, text: str) -> Quoted:
            return Quoted.of(text, anchor_of(claim))

        return {
            "printed": lambda claim: quoted(claim, with_commas(rows.at[claim, "printed"])),
            "computed": lambda claim: quoted(claim, rows.at[claim, "computed"]),
            "side_by_side": partial(side_by_side, with_values),
            "verdict": lambda claim: rows.at[claim, "verdict"],
            "holds": lambda claim: rows.at[claim, "verdict"] in HOLDING,
            "supplied": self.supplied,
            "about_supplied": self.about_supplied,
            "tests": self._tests,
            "facts": self.facts,
            "facts_code": self.place_of_the_facts and code_link(self.place_of_the_facts),
            "assessment": Assessment.of(self.paper, self.claims),
            "uncounted": list(self.paper.review["uncounted"]),
            "has_broken_methods": bool(self.paper.review["tests"]),
            "every_test": partial(every_test, self.paper, self.trials),
            "when_marks_were_chosen": when_marks_were_chosen(self.paper, self.trials),
            "conclusions_table": self.conclusions_table(),
            "verdicts": VERDICTS,
            "roles": ROLES,
            "causes": causes(self.claims, link=claim_link).to_dict("records"),
            "repairs": self.repairs,
            "questions": self._questions(),
        }

    def _tests(
        self,
        conclusions: str | list[str],
        on_papers_data: bool | None = None,
        pass_mark: str = "",
        data: str = "",
    ) -> str:
        """The templates' function `tests`: a table of the trials of one conclusion or of several.

        `on_papers_data` keeps only the trials on the paper's data, or only those on other data.
        `pass_mark` and `data` keep only the trials whose pass mark and data have these words.
        """
        names = [conclusions] if isinstance(conclusions, str) else conclusions
        chosen = [trial for trial in self.trials if trial.conclusion in names]
        if on_papers_data is not None:
            chosen = [trial for trial in chosen if trial.on_papers_data == on_papers_data]
        chosen = [trial for trial in chosen if pass_mark in trial.pass_mark and data in trial.data]
        return trials_table(chosen, with_links=True)
