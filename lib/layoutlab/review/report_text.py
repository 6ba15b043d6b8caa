"""The text of a paper's report, as Markdown. The web page, the manual and the notebook share it.

The words are in `data/<kind>/report.md`, a Jinja template with one block for each section. Every
computed number in it comes from the run: from the ledger, or from the facts that `examine` found.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd
from jinja2 import Environment, FileSystemLoader, PackageLoader, StrictUndefined, Template
from jinja2.loaders import ChoiceLoader

from layoutlab.core.files import Record, home
from layoutlab.core.paper import Paper
from layoutlab.review.conclusions import causes, filled, questions
from layoutlab.review.grades import GRADES, grade, leans_on_fitting, parts
from layoutlab.review.trials import FAILS, NO_BETTER, NO_CONTROL, PASSES, Attempt, Trial
from layoutlab.review.verdicts import NOT_JUDGED, ROLES, VERDICTS, with_commas

# The answers of `conclusions`, as a reader should see them.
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
FURTHER_TESTS = {
    PASSES: "Passed",
    NO_BETTER: "No better than the control",
    FAILS: "Failed",
    NO_CONTROL: "Passed without a control",
}
_IMAGE = re.compile(r"^!\[.*\]\(figures/.*\)\n\n", re.MULTILINE)


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _attempt_in_words(attempt: Attempt | None) -> str:
    if attempt is None:
        return "none"
    mark = "✓" if attempt.passes else "✗"
    return f"{attempt.name}: **{attempt.result}** {mark}"


def trials_table(trials: Sequence[Trial]) -> str:
    """Each pass mark, followed by the tests that use it. ✓ is a result that reaches the mark."""
    blocks = []
    for pass_mark in dict.fromkeys(trial.pass_mark for trial in trials):
        rows = [
            (t.data, _attempt_in_words(t.method), _attempt_in_words(t.control), t.answer)
            for t in trials
            if t.pass_mark == pass_mark
        ]
        blocks.append(f"Pass mark (✓ if reached): {pass_mark}.")
        blocks.append(markdown_table(["Data", "The paper's method", "Control", "Answer"], rows))
    return "\n\n".join(blocks)


def _number(value: float | str, decimals: int = 0) -> str:
    # The nudge keeps a value that ends in exactly 5 from rounding differently on other machines.
    value = float(str(value).replace(",", ""))
    return f"{value * (1 + 1e-11):,.{decimals}f}".replace("-", "−")


@dataclass(frozen=True)
class Prose:
    paper: Paper
    claims: pd.DataFrame
    conclusions: pd.DataFrame
    trials: Sequence[Trial]
    facts: Record

    @cached_property
    def _template(self) -> Template:
        own_folder = FileSystemLoader(home() / "data" / self.paper.kind)
        environment = Environment(
            loader=ChoiceLoader([own_folder, PackageLoader("layoutlab.review")]),
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        environment.filters["number"] = _number
        environment.filters["percent"] = lambda share, d=0: f"{_number(100 * share, d)} %"
        return environment.get_template("report.md", globals=self._vocabulary())

    def _vocabulary(self) -> Record:
        """The names that a template can use."""
        rows = self.claims.set_index("claim")

        def tests(
            conclusions: str | list[str], on_papers_data: bool | None = None, pass_mark: str = ""
        ) -> str:
            """The tests of some conclusions. `pass_mark` keeps those whose mark has these words."""
            names = [conclusions] if isinstance(conclusions, str) else conclusions
            chosen = [trial for trial in self.trials if trial.conclusion in names]
            if on_papers_data is not None:
                chosen = [trial for trial in chosen if trial.on_papers_data == on_papers_data]
            return trials_table([trial for trial in chosen if pass_mark in trial.pass_mark])

        return {
            "printed": lambda claim: with_commas(rows.at[claim, "printed"]),
            "computed": lambda claim: rows.at[claim, "computed"],
            "verdict": lambda claim: rows.at[claim, "verdict"],
            "tests": tests,
            "facts": self.facts,
            "grade": grade(self.paper, self.claims),
            "grades": GRADES,
            "leans_on_fitting": leans_on_fitting(self.paper, self.claims),
            "parts": parts(self.paper, self.claims),
            "conclusions_table": self.conclusions_table(),
            "verdicts": VERDICTS,
            "roles": ROLES,
            "causes": causes(self.claims).to_dict("records"),
            "repairs": self.paper.repairs.to_dict("index"),
            "questions": [text for text, _ in questions(self.claims)],
        }

    def conclusions_table(self, with_comments: bool = True) -> str:
        rows = []
        for row in self.conclusions.to_dict("records"):
            answer = f"**{ON_PAPERS_DATA[row['recomputes']]}.**"
            if with_comments:
                comment = self.paper.review["conclusions"][row["conclusion"]]["comment"]
                answer += f" {filled(comment, self.claims)}"
            statement = f"{row['statement']} *(In the paper: {row['where']}.)*"
            rows.append((statement, answer, self._further_tests(row["conclusion"])))
        return markdown_table(["The paper concludes", "Our answer", "Further tests"], rows)

    def _further_tests(self, conclusion: str) -> str:
        own = [t for t in self.trials if t.conclusion == conclusion and not t.on_papers_data]
        if not own:
            return "None"
        counts = Counter(trial.answer for trial in own)
        return " ".join(
            f"{words}: {counts[answer]} of {len(own)}."
            for answer, words in FURTHER_TESTS.items()
            if counts[answer]
        )

    def whole(self) -> str:
        return re.sub(r"\n{3,}", "\n\n", self._template.render()).strip() + "\n"

    def section(self, name: str) -> str:
        """One block, with its headings one level down. A notebook draws the figure itself."""
        sections = {}
        for shared in ("report_frame.md", "appendix.md"):
            sections.update(self._template.environment.get_template(shared).blocks)
        sections.update(self._template.blocks)
        if name not in sections:
            raise KeyError(f"the report has no section {name!r}, only {', '.join(sections)}")
        text = "".join(sections[name](self._template.new_context()))
        text = _IMAGE.sub("", text)
        return re.sub(r"^## ", "### ", text, flags=re.MULTILINE).strip()
