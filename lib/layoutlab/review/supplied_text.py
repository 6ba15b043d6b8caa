"""What a report says about the data that a run was given."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from layoutlab.core.phrases import counted, in_a_row
from layoutlab.review.report_links import claim_link
from layoutlab.review.supplied import Supplement, Supplied, stand_ins_in_words, supplements
from layoutlab.review.verdict_tables import markdown_table
from layoutlab.review.verdicts import HOLDING, UNCHECKED, with_commas


@dataclass(frozen=True)
class SuppliedText:
    """Sentences about one paper's supplied data. Each is computed from the run.

    Attributes:
        kind: The paper.
        supplied: What the run was given.
        claims: A row for each claim of the paper, with its verdict.
    """

    kind: str
    supplied: Supplied
    claims: pd.DataFrame

    @cached_property
    def judged(self) -> pd.DataFrame:
        """The claims that were judged on supplied data."""
        is_on_supplied = [bool(self.supplied.behind(claim)) for claim in self.claims["claim"]]
        on_supplied = self.claims.loc[is_on_supplied]
        return on_supplied[~on_supplied["verdict"].isin(UNCHECKED)]

    @property
    def lacking(self) -> list[Supplement]:
        """What could be supplied and was not, unless its claims are judged without it."""
        unchecked = self.claims.loc[self.claims["verdict"] == "unverifiable", "claim"]
        return [
            supplement
            for supplement in supplements(self.kind)
            if supplement.name not in self.supplied and unchecked.map(supplement.settles).any()
        ]

    def tally(self, claims: pd.DataFrame | None = None) -> str:
        """How many of some claims were judged on supplied data, and how many of those hold."""
        judged = self.judged
        if claims is not None:
            judged = judged[judged["claim"].isin(claims["claim"])]
        if judged.empty:
            return ""
        holding = judged["verdict"].isin(HOLDING).sum()
        count = counted(len(judged), "claim")
        return f"On supplied data we judged {count}, and we get the printed result for {holding}."

    @property
    def in_short(self) -> str:
        """What was supplied, what came of it, and what is still missing."""
        sentences = [f"This run was given {in_a_row([one.what for one in self.supplied.given])}."]
        sentences.append(self.tally())
        if self.lacking:
            sentences.append(f"It was not given {in_a_row([one.what for one in self.lacking])}.")
        return " ".join(filter(None, sentences))

    @property
    def advice(self) -> str:
        """What to do about the misses on supplied data, or "" if there is none."""
        if self.judged["verdict"].isin(HOLDING).all():
            return ""
        return "Ask the authors whether the supplied data are exactly those that they used."

    @property
    def question(self) -> str:
        """A question to the authors for the data that are still missing, or "" if none are."""
        if not self.lacking:
            return ""
        return f"Could you share {in_a_row([one.what for one in self.lacking])}?"

    def section(self, with_figure: bool = True) -> str:
        """The report's section on the supplied data. It is "" for a run that was given no file."""
        paragraphs = []
        if self.supplied:
            names = ", ".join(f"`{supplement.name}`" for supplement in self.supplied.given)
            paragraphs.append(
                f"{self.in_short} The supplied data are {names}. We cannot know that they are "
                "exactly the authors'. So a miss on them is *unresolved*, and no accusation."
            )
        if self.supplied.stand_ins:
            stand_ins = stand_ins_in_words(self.supplied)
            paragraphs.append(f"Some of the files earn no verdict, because {stand_ins}.")
        if not self.judged.empty:
            paragraphs.append(self._table())
        if self.supplied and with_figure:
            paragraphs.append(f"![The supplied data](figures/{self.kind}-supplied.svg)")
        if not paragraphs:
            return ""
        return "\n\n".join(["## The supplied data", *paragraphs]) + "\n\n"

    def _table(self) -> str:
        rows = []
        for row in self.judged.to_dict("records"):
            printed = with_commas(row["printed"])
            computed = with_commas(row["computed"])
            if row["tolerance"] and float(row["tolerance"]) > 0.5:  # more than mere rounding
                computed += f" ± {float(row['tolerance']):g}"
            claim = f"{row['where']}: {row['quantity']}"
            values = [claim_link(text, row["claim"]) for text in (printed, computed)]
            rows.append([claim, *values, row["verdict"]])
        return markdown_table(["Claim", "Printed", "Computed", "Verdict"], rows)
