"""`Comparison`: the runs of a comparison, and the tables, tests and picture that a paper needs."""

import math
import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from layoutlab.core import validation
from layoutlab.core.errors import InputError
from layoutlab.core.files import write_text
from layoutlab.core.phrases import counted, listed, with_digits
from layoutlab.planner.api.comparison import statistics
from layoutlab.planner.api.comparison.indicators import FrontScale, InstanceFacts, front_of
from layoutlab.planner.api.comparison.latex import latex_table
from layoutlab.planner.api.comparison.statistics import Friedman
from layoutlab.planner.tables.writing import write_csv

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ALPHA = 0.05
FIRST_COLUMNS = ("instance", "method", "seed", "feasible")
LAST_COLUMNS = ("seconds", "paused", "stopping", "error", "remark", "run")
LATE_SHARE = 0.05  # of the time limit; a run that ends later than this and a moment is named
LATE_SECONDS = 0.1


class Comparison:
    """What `compare` returns. Jupyter displays it as a summary and the table `by_instance`.

    Args:
        kind: The kind of problem.
        rows: The `instance`, `method`, `seed` and key (`run`) of each run.
        records: What is stored of each run, by its key.
        facts: The goals and the best known value of each instance.
        time_limit: The seconds that each run had.
        cores: The number of cores that each run had.
    """

    def __init__(
        self,
        kind: str,
        rows: Sequence[Mapping[str, Any]],
        records: Mapping[str, Any],
        facts: Mapping[str, InstanceFacts],
        time_limit: float,
        cores: int,
    ) -> None:
        self.kind = kind
        self.time_limit = time_limit
        self.cores = cores
        self._records = records
        self._facts = facts
        self._methods = list(dict.fromkeys(row["method"] for row in rows))
        order = list(facts)
        self._rows = sorted(
            rows, key=lambda row: (order.index(row["instance"]), self._methods.index(row["method"]))
        )

    # The runs

    def _progress_of(self, row: Mapping[str, Any]) -> np.ndarray:
        """Rows of the seconds and the goals' values."""
        goals = self._facts[row["instance"]].goals
        progress = self._records[row["run"]].get("progress", [])
        return np.array(progress, float).reshape(-1, 1 + len(goals.names))

    def _front_of(self, row: Mapping[str, Any]) -> np.ndarray:
        return front_of(self._facts[row["instance"]].goals, self._progress_of(row)[:, 1:])

    @cached_property
    def _scales(self) -> dict[str, FrontScale]:
        """For each instance with several goals on which some run has succeeded."""
        scales = {}
        for name, facts in self._facts.items():
            if facts.goals.are_several:
                fronts = [self._front_of(row) for row in self._rows if row["instance"] == name]
                if any(map(len, fronts)):
                    scales[name] = FrontScale(facts.goals, fronts)
        return scales

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each `instance`, `method` and `seed`. docs/comparing.md has its columns."""
        rows = []
        for row in self._rows:
            facts = self._facts[row["instance"]]
            measures = {"feasible": False, **self._records[row["run"]]["measures"]}
            for name in (*facts.goals.names, *(["hypervolume", "igd"] * facts.goals.are_several)):
                measures.setdefault(name, math.nan)
            if measures["feasible"] and facts.goals.are_several:
                scale = self._scales[row["instance"]]
                front = self._front_of(row)
                measures |= {"hypervolume": scale.hypervolume(front), "igd": scale.igd(front)}
            measures["best_known"] = facts.best_known or math.nan
            measures["gap"] = facts.gap(measures[facts.goals.names[0]])
            rows.append({**row, **measures})
        table = pd.DataFrame(rows)
        goals = [name for facts in self._facts.values() for name in facts.goals.names]
        middle = [
            name for name in (*goals, *table) if name not in (*LAST_COLUMNS, "best_known", "gap")
        ]
        columns = dict.fromkeys([*FIRST_COLUMNS, *middle, "best_known", "gap", *LAST_COLUMNS])
        return table.reindex(columns=list(columns))

    def _row_for(self, instance: str, method: str, seed: int) -> Mapping[str, Any]:
        validation.position("instance", instance, list(self._facts))
        validation.position("method", method, self._methods)
        for row in self._rows:
            if (row["instance"], row["method"], row["seed"]) == (instance, method, seed):
                return row
        raise InputError(f"seed: no run has the seed {seed!r}")

    def solution(self, instance: str, method: str, seed: int = 0) -> dict[str, Any]:
        """The answer of one run, in a form that `check` takes.

        Args:
            instance: The instance's name.
            method: The method's name.
            seed: The run's seed.

        Returns:
            Its best solution, or with several goals its `front`.

        Raises:
            InputError: There is no such run, or it has no feasible answer.
        """
        record = self._records[self._row_for(instance, method, seed)["run"]]
        if not record.get("result"):
            raise InputError(f"that run has no answer: {record['measures']['error']}")
        return record["result"]

    def front(self, instance: str, method: str, seed: int = 0) -> pd.DataFrame:
        """The values of one run's front, in their own units.

        Args:
            instance: The instance's name.
            method: The method's name.
            seed: The run's seed.

        Returns:
            A row for each point, and a column for each goal. A failed run has no rows.
        """
        values = self._front_of(self._row_for(instance, method, seed))
        names = list(self._facts[instance].goals.names)
        return pd.DataFrame(values, columns=names).sort_values(names, ignore_index=True)

    @cached_property
    def progress(self) -> pd.DataFrame:
        """A row for each time that a run improved: its `seconds`, and its `value` from then on.

        The value is that of the instance's goal, or with several goals the hypervolume.
        """
        rows = []
        for row in self._rows:
            progress = self._progress_of(row)
            scale = self._scales.get(row["instance"])
            # All points that were handed in together have the same time.
            _, counts = np.unique(progress[:, 0], return_counts=True)
            for end in np.cumsum(counts):
                value = scale.hypervolume(progress[:end, 1:]) if scale else progress[end - 1, 1]
                rows.append(
                    [row["instance"], row["method"], row["seed"], progress[end - 1, 0], value]
                )
        return pd.DataFrame(rows, columns=["instance", "method", "seed", "seconds", "value"])

    @cached_property
    def scales(self) -> pd.DataFrame:
        """The `best` and the `worst` value of each goal, which scale hypervolume and IGD."""
        rows = [
            [name, *values]
            for name, scale in self._scales.items()
            for values in zip(self._facts[name].goals.names, scale.best, scale.worst)
        ]
        return pd.DataFrame(rows, columns=["instance", "goal", "best", "worst"])

    # Summing up

    @cached_property
    def by_instance(self) -> pd.DataFrame:
        """A row for each instance and method, over the seeds.

        `measure` names what `mean`, `sd` and `best` are of. They and the other means are over the
        `feasible` runs only.
        """
        rows = []
        for (instance, method), runs in self.table.groupby(["instance", "method"], sort=False):
            facts = self._facts[instance]
            values = runs[facts.measure].dropna()
            row = {
                "instance": instance,
                "method": method,
                "runs": len(runs),
                "feasible": len(values),
            }
            row |= {"measure": facts.measure, "mean": values.mean(), "sd": values.std()}
            row["best"] = values.min() if facts.sense > 0 else values.max()
            row |= {name: runs[name].mean() for name in ("igd", "gap", "seconds") if name in runs}
            row["stopping"] = " or ".join(sorted(set(runs["stopping"].dropna()) - {""}))
            rows.append(row)
        return pd.DataFrame(rows)

    @cached_property
    def _losses(self) -> pd.DataFrame:
        losses = []
        for row in self.table.to_dict("records"):
            facts = self._facts[row["instance"]]
            losses.append(facts.sense * row[facts.measure] if row["feasible"] else math.inf)
        return self.table[["instance", "method"]].assign(loss=statistics.without_noise(losses))

    def wilcoxon(self, baseline: str | None = None, alpha: float = ALPHA) -> pd.DataFrame:
        """Test whether one method is better than another, with Holm's correction.

        On each instance, this is Wilcoxon's rank-sum test on the runs. Over all instances, it is
        his signed-rank test on their medians. A failed run counts as worse than any other.

        Args:
            baseline: A method to test against each of the others. Default: all pairs.
            alpha: The level of significance.

        Returns:
            A row for each test. Its `outcome` says whether `method` is "better" or "worse" than
            `other`, that there is "no clear difference", or that there are too few runs or
            instances for any result to be significant. `p_holm` is `p` after the correction for
            the other tests on the same instance.
        """
        if baseline is not None:
            validation.position("baseline", baseline, self._methods)
        validation.that(0 < validation.number("alpha", alpha) < 1, "alpha", "must be below 1")
        return statistics.wilcoxon(self._losses, baseline, alpha)

    def friedman(self, alpha: float = ALPHA) -> Friedman:
        """Rank the methods on each instance by their medians, and test whether they differ at all.

        Args:
            alpha: The level of significance.

        Returns:
            The `mean_ranks`, the `p` of Friedman's test, and its `outcome` in words.
        """
        validation.that(0 < validation.number("alpha", alpha) < 1, "alpha", "must be below 1")
        return statistics.friedman(self._losses, alpha)

    @property
    def terms(self) -> str:
        """A sentence on what each method was given."""
        seeds = self.table["seed"].nunique()
        return (
            f"Each method had {counted(seeds, 'run')} on each instance, with at most "
            f"{self.time_limit:g} s on {counted(self.cores, 'core')} for each run."
        )

    @property
    def summary(self) -> str:
        """The terms, any failures, and how the first method fares against each of the others."""
        lines = [self.terms, *self._lines_on_failures(), *self._lines_on_lateness()]
        first = self._methods[0]
        all_tests = self.wilcoxon(first)
        if statistics.TOO_FEW_RUNS in set(all_tests["outcome"]):  # it then holds for all pairs
            needed = statistics.fewest_runs(len(self._methods) - 1, ALPHA)
            lines.append(
                "There are too few runs to tell which method is better on an instance. That needs "
                f"at least {needed} seeds."
            )
            all_tests = all_tests[~all_tests["outcome"].str.startswith("too few")]
        for other, tests in all_tests.groupby("other", sort=False):
            on_each = tests[tests["test"] == "rank-sum"].groupby("outcome", sort=False)["instance"]
            phrases = [f"{outcome} on {listed(names, 6)}" for outcome, names in on_each]
            over_all = tests.loc[tests["test"] == "signed-rank", "outcome"]
            sentences = ["; ".join(phrases), *(f"Over all instances: {one}" for one in over_all)]
            lines.append(f"{first} against {other}: {'. '.join(filter(None, sentences))}.")
        ranks, p, outcome = self.friedman()
        if len(self._methods) > 2 and len(self._facts) > 1:
            in_order = ", ".join(f"{name} {rank:.2f}" for name, rank in ranks.sort_values().items())
            result = outcome if math.isnan(p) else f"{outcome} (p = {p:.2g})"
            lines.append(f"Mean ranks: {in_order}. Friedman's test: {result}.")
        return "\n".join(lines)

    def _lines_on_failures(self) -> list[str]:
        lines = []
        for method, runs in self.table.groupby("method", sort=False):
            errors = runs["error"].dropna()
            if len(errors):
                lines.append(
                    f"{method} failed in {len(errors)} of {len(runs)} runs: {errors.iloc[0]}"
                )
            remarks = runs["remark"].dropna()
            if len(remarks):
                lines.append(
                    f"{method} has a remark on {counted(len(remarks), 'run')}: {remarks.iloc[0]}"
                )
        return lines

    def _lines_on_lateness(self) -> list[str]:
        latest = self.time_limit * (1 + LATE_SHARE) + LATE_SECONDS
        late = self.table[self.table["feasible"] & (self.table["seconds"] > latest)]
        return [
            f"{method} went over the time limit in {counted(len(seconds), 'run')}, up to "
            f"{seconds.max():.2f} s."
            for method, seconds in late.groupby("method", sort=False)["seconds"]
        ]

    # For a paper

    def to_latex(self, baseline: str | None = None) -> str:
        """A table for a paper, with a row for each instance and a column for each method.

        Args:
            baseline: The method that the others are tested against. Default: the first.

        Returns:
            The table with its caption. It needs the LaTeX package booktabs.
        """
        baseline = self._methods[0] if baseline is None else baseline
        tests = self.wilcoxon(baseline)
        terms = " ".join([self.terms, *self._lines_on_lateness()])
        return latex_table(self.by_instance, self._facts, tests, self.friedman(), terms)

    def figure(self) -> "Figure":
        """Draw each method's progress over time, with a panel for each instance.

        Returns:
            A new matplotlib figure. Pyplot does not hold on to it, so it needs no closing.
        """
        from layoutlab.planner.api.comparison.figure import draw_progress

        return draw_progress(self.table, self.progress, self._facts, self.time_limit)

    def save(self, folder: str | os.PathLike) -> None:
        """Write runs.csv, by_instance.csv, wilcoxon.csv, progress.csv, table.tex and the picture.

        Args:
            folder: Where to write. It is made if need be. With several goals, it also gets
                scales.csv.
        """
        from layoutlab.core import style

        tables = {"runs": self.table, "by_instance": self.by_instance, "progress": self.progress}
        tables["wilcoxon"] = self.wilcoxon()
        if self._scales:
            tables["scales"] = self.scales
        figure = self.figure()
        write_text(Path(folder, "table.tex"), self.to_latex())
        for name, table in tables.items():
            write_csv(table, Path(folder, f"{name}.csv"))
        for suffix in ("png", "svg", "pdf"):
            style.save(figure, Path(folder, f"progress.{suffix}"))

    @property
    def _shown(self) -> pd.DataFrame:
        return self.by_instance.dropna(axis=1, how="all")

    def __repr__(self) -> str:
        table = self._shown.to_string(index=False, float_format=_number, na_rep="")
        return f"{self.summary}\n\n{table}"

    def _repr_html_(self) -> str:
        summary = "<br>".join(map(escape, self.summary.splitlines()))
        table = self._shown.to_html(index=False, float_format=_number, na_rep="", border=0)
        # The two classes keep MathJax from typesetting a name with $ in it.
        return f'<div class="tex2jax_ignore mathjax_ignore"><p>{summary}</p>{table}</div>'


def _number(value: float) -> str:
    return with_digits(round(value, 4), 6)
