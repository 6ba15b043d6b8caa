"""The text of a paper's report, as Markdown. The web page, the manual and the notebook share it.

The words are in `data/<kind>/report.md`, a Jinja template with one block for each section. The
sections that all papers share are in `templates/report_frame.md` and `templates/appendix.md`.

Every computed number in the text comes from the run: from the ledger, or from the **facts**. The
facts are the further numbers that `examine` in `papers/<kind>/evidence.py` returns.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd
from jinja2 import Environment, FileSystemLoader, PackageLoader, StrictUndefined, Template
from jinja2.loaders import ChoiceLoader

from layoutlab.core.files import Record, home
from layoutlab.core.paper import Paper
from layoutlab.review.conclusions import causes, fill_in_values, questions
from layoutlab.review.grades import GRADES, claims_under, grade, leans_on_fitting, parts
from layoutlab.review.supplied import Supplied
from layoutlab.review.supplied_text import SuppliedText
from layoutlab.review.trials import (
    FAILS,
    NO_BETTER,
    NO_CONTROL,
    PASSES,
    Attempt,
    Trial,
    trials_on_other_data,
)
from layoutlab.review.verdict_tables import markdown_table
from layoutlab.review.verdicts import (
    HOLDING,
    NOT_JUDGED,
    RELATIVE_NUDGE,
    ROLES,
    VERDICTS,
    with_commas,
)

# The report's words for each answer of `grades.recomputes`.
ON_PAPERS_DATA = {
    "yes": "Confirmed",
    "partly": "Partly confirmed",
    "by calibration": "Matched only by fitting",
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
    FAILS: "Failed",
    NO_CONTROL: "Passed without a control",
}
SHARED_TEMPLATES = ("report_frame.md", "appendix.md")

_FIGURE = re.compile(r"^!\[.*\]\(figures/.*\)\n\n", re.MULTILINE)
_SECTION_HEADING = re.compile(r"^## ", re.MULTILINE)
_SEVERAL_BLANK_LINES = re.compile(r"\n{3,}")


def trials_table(trials: Sequence[Trial]) -> str:
    """Each pass mark, followed by a table of the trials that use it."""
    rows_by_pass_mark: dict[str, list[list[str]]] = {}
    for trial in trials:
        method = _attempt_in_words(trial.method)
        control = _attempt_in_words(trial.control)
        rows = rows_by_pass_mark.setdefault(trial.pass_mark, [])
        rows.append([trial.data, method, control, trial.answer])

    blocks = []
    for pass_mark, rows in rows_by_pass_mark.items():
        blocks.append(f"Pass mark (✓ if reached): {pass_mark}.")
        blocks.append(markdown_table(["Data", "The paper's method", "Control", "Answer"], rows))
    return "\n\n".join(blocks)


def _attempt_in_words(attempt: Attempt | None) -> str:
    if attempt is None:
        return "none"
    mark = "✓" if attempt.passes else "✗"
    return f"{attempt.name}: **{attempt.result}** {mark}"


def _number(value: float | str, decimals: int = 0) -> str:
    """The filter `number`: rounded, with commas between thousands and a true minus sign."""
    number = float(str(value).replace(",", ""))
    nudged = number * (1 + RELATIVE_NUDGE)
    return f"{nudged:,.{decimals}f}".replace("-", "−")


def _percent(share: float, decimals: int = 0) -> str:
    """The filter `percent`: 0.25 becomes "25 %"."""
    return f"{_number(100 * share, decimals)} %"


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
    """

    paper: Paper
    claims: pd.DataFrame
    conclusions: pd.DataFrame
    trials: Sequence[Trial]
    facts: Record
    supplied: Supplied

    @cached_property
    def about_supplied(self) -> SuppliedText:
        """The sentences about the data that the run was given."""
        return SuppliedText(self.paper.kind, self.supplied, self.claims)

    @property
    def repairs(self) -> Record:
        """Each repair by its id, without those that supplied data make needless."""
        repairs = self.paper.repairs.to_dict("index")
        return {name: row for name, row in repairs.items() if name not in self.supplied.replaced}

    def whole(self) -> str:
        """The whole report, without its appendix."""
        text = _SEVERAL_BLANK_LINES.sub("\n\n", self._template.render())
        return text.strip() + "\n"

    def section(self, name: str) -> str:
        """One section of the report or of its appendix, to be shown in a notebook.

        Its headings are one level lower. Its figures are left out, since a notebook draws them.
        """
        blocks = {}
        for file in SHARED_TEMPLATES:
            blocks.update(self._template.environment.get_template(file).blocks)
        blocks.update(self._template.blocks)
        if name not in blocks:
            raise KeyError(f"the report has no section {name!r}, only {', '.join(blocks)}")

        render_block = blocks[name]
        text = "".join(render_block(self._template.new_context()))
        text = _FIGURE.sub("", text)
        text = _SECTION_HEADING.sub("### ", text)
        return text.strip()

    def conclusions_table(self, with_comments: bool = True) -> str:
        """A table of the conclusions, with our answer to each and a count of our further tests."""
        rows = []
        for row in self.conclusions.to_dict("records"):
            name = row["conclusion"]
            statement = f"{row['statement']} *(In the paper: {row['where']}.)*"
            answer = f"**{ON_PAPERS_DATA[row['recomputes']]}.**"
            if with_comments:
                answer += f" {self._comment(name)}"
            rows.append([statement, answer, self._further_tests(name)])
        return markdown_table(["The paper concludes", "Our answer", "Further tests"], rows)

    def _comment(self, conclusion: str) -> str:
        """Our words on a conclusion, followed by what any supplied data show about it."""
        entry = self.paper.review["conclusions"][conclusion]
        comment = entry["comment"]
        if self.supplied:
            comment = entry.get("comment_if_supplied", comment)
        tally = self.about_supplied.tally(claims_under(self.paper, self.claims, conclusion))
        return f"{fill_in_values(comment, self.claims)} {tally}".strip()

    def _questions(self) -> list[str]:
        asked = [question.text for question in questions(self.claims, bool(self.supplied))]
        if self.supplied and self.about_supplied.question:
            asked.append(self.about_supplied.question)
        return asked

    def _further_tests(self, conclusion: str) -> str:
        """How a conclusion fared on other data, as in "Passed: 2 of 3. Failed: 1 of 3."."""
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
        )
        environment.filters["number"] = _number
        environment.filters["percent"] = _percent
        return environment.get_template("report.md", globals=self._template_names())

    def _template_names(self) -> Record:
        """The functions and values that a template can use."""
        rows = self.claims.set_index("claim")
        return {
            "printed": lambda claim: with_commas(rows.at[claim, "printed"]),
            "computed": lambda claim: rows.at[claim, "computed"],
            "verdict": lambda claim: rows.at[claim, "verdict"],
            "holds": lambda claim: rows.at[claim, "verdict"] in HOLDING,
            "supplied": self.supplied,
            "about_supplied": self.about_supplied,
            "tests": self._tests,
            "facts": self.facts,
            "grade": grade(self.paper, self.claims),
            "grades": GRADES,
            "leans_on_fitting": leans_on_fitting(self.paper, self.claims),
            "parts": parts(self.paper, self.claims),
            "conclusions_table": self.conclusions_table(),
            "verdicts": VERDICTS,
            "roles": ROLES,
            "causes": causes(self.claims).to_dict("records"),
            "repairs": self.repairs,
            "questions": self._questions(),
        }

    def _tests(
        self, conclusions: str | list[str], on_papers_data: bool | None = None, pass_mark: str = ""
    ) -> str:
        """The templates' function `tests`: a table of the trials of one conclusion or of several.

        `on_papers_data` keeps only the trials on the paper's data, or only those on other data.
        `pass_mark` keeps only the trials whose pass mark has these words.
        """
        names = [conclusions] if isinstance(conclusions, str) else conclusions
        chosen = [trial for trial in self.trials if trial.conclusion in names]
        if on_papers_data is not None:
            chosen = [trial for trial in chosen if trial.on_papers_data == on_papers_data]
        chosen = [trial for trial in chosen if pass_mark in trial.pass_mark]
        return trials_table(chosen)
