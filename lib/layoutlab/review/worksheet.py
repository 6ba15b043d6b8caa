"""What we compute for a paper under one reading, before any of it is judged.

A **worksheet** collects three things from `replications/<kind>/claims.py`: our value for
each claim, the solutions behind those values, and the trials of the paper's conclusions. It keeps
a solution only if the independent checker accepts it.

The values are computed from the paper's tables, after our repairs. A **repair** corrects a
misprint, or fills a gap such as a setting that the paper does not state. Each repair is a row of
`data/<kind>/repairs.csv`, with our evidence for it, and each claim lists the repairs that it
needs. The parameter `as_printed` turns off the repairs that overrule something printed.
"""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import wraps
from importlib import import_module
from typing import Any, NamedTuple, TypeVar, cast

import joblib
import pandas as pd

from layoutlab.core.errors import CheckError
from layoutlab.core.files import FORMAT, read_json, recorded
from layoutlab.core.paper import Paper
from layoutlab.core.parameters import read_all
from layoutlab.planner.api.kinds import KINDS
from layoutlab.review.papers import PAPERS, paper_module
from layoutlab.review.places import calling_place
from layoutlab.review.same_output import same_data
from layoutlab.review.stored import (
    StoredSolution,
    StoredValue,
)
from layoutlab.review.supplied import Supplied
from layoutlab.review.trials import FAILS, PASSES, Trial
from layoutlab.review.verdicts import CheckedValue, source_of

Function = TypeVar("Function", bound=Callable)
WORKSHEET = "worksheet.json"  # a run's unrounded values, stored beside its solutions


class Computed(NamedTuple):
    """What we computed for one claim.

    Attributes:
        value: A number or words, or None if we have no value.
        slack: The further tolerance for the rounding of the paper's inputs.
        lacking: The input that we do not have, if any. A value is then only an illustration.
    """

    value: Any = None
    slack: float = 0
    lacking: str | None = None

    def to_record(self) -> StoredValue:
        """The form in which a run stores it."""
        return {
            "value": _for_json(self.value),
            "slack": float(self.slack),
            "lacking": self.lacking,
            "source": source_of(self.value),
        }

    @classmethod
    def from_record(cls, record: StoredValue) -> "Computed":
        """The inverse of `to_record`."""
        value: Any = record["value"]
        if record["source"]:
            value = CheckedValue.of(value, record["source"])
        return cls(value, record["slack"], record["lacking"])


def _for_json(value: Any) -> float | str | None:
    """A value in a type that JSON has. JSON has no NaN or infinity, so those become text."""
    if value is None or isinstance(value, str):
        return value
    if math.isfinite(value):
        return float(value)
    return str(value)


def remembered(function: Function) -> Function:
    """Cache a slow function by the content of its arguments, which may hold arrays.

    A paper is recomputed under hundreds of readings, and most of them give a step the same input.
    """
    results: dict[str, Any] = {}

    @wraps(function)
    def cached(*arguments: Any) -> Any:
        key = joblib.hash(arguments)
        if key not in results:
            results[key] = function(*arguments)
        return results[key]

    return cast(Function, cached)


def recheck(
    kind: str, stored: StoredSolution, supplied: Supplied | None = None
) -> dict[str, float]:
    """Run the checker on a stored solution, and return its measures, such as its cost.

    The problem is built again under the reading that the solution was found for, and from the
    data that its run was supplied with.
    """
    if "reading" not in stored:  # from `Worksheet.checked`, or from release 0.1.0
        package = _package_of(kind)
        problem = package.example(**stored["example"])
        return package.check(problem, stored["solution"])
    paper = Paper(kind, reading=stored["reading"], supplied=supplied.data if supplied else {})
    return paper_module(kind, "claims").check(paper, stored["solution"], **stored["example"])


def _package_of(kind: str) -> Any:
    """The package with a paper's `example` and `check`. The planner's knows our additions too."""
    part = "planner" if kind in KINDS else "papers"
    return import_module(f"layoutlab.{part}.{kind}")


def _by_claim(group: str, values: Any) -> dict[str, Any]:
    """Flatten nested values into claim ids: {"A1": {"cost": 5}} gives {"<group>/A1/cost": 5}."""
    if isinstance(values, pd.DataFrame):
        values = values.to_dict("index")
    if not isinstance(values, Mapping | pd.Series):
        return {group: values}
    flat = {}
    for key, value in values.items():
        flat.update(_by_claim(f"{group}/{key}", value))
    return flat


def _is_same_test(one: Trial, other: Trial) -> bool:
    """Whether two trials are runs of one test, whatever their results."""
    return (
        one.conclusion == other.conclusion
        and one.data == other.data
        and one.pass_mark == other.pass_mark
        and one.method.name == other.method.name
    )


class Worksheet:
    """Our values, checked solutions and trials for one paper, under one reading.

    Args:
        kind: The paper, such as "rank".
        **parameters: The parameters of the paper's notebook, including `reading` and `as_printed`.

    Attributes:
        parameters: The value of every parameter, including those left at their defaults.
        paper: The paper's tables, claims and repairs, under this reading.
        values: What we have computed so far, by the id of the claim.
        solutions: The checked solutions, by name.
        supplied: The data that our copy lacks and a user has given. Only a ledger looks for any.
        quoted: The claims whose printed values have gone into a computation.
    """

    def __init__(self, kind: str, **parameters: Any) -> None:
        known = PAPERS[kind].parameters
        defaults = {name: parameter.default for name, parameter in known.items()}
        self.parameters = defaults | read_all(known, parameters)
        self.paper = Paper(kind, self.parameters["as_printed"], self.parameters["reading"])
        self.values: dict[str, Computed] = {}
        self.solutions: dict[str, StoredSolution] = {}
        self.supplied = Supplied()
        self.quoted: set[str] = set()
        self._trials: list[Trial] = []
        self._remarks: dict[str, str] = {}
        self._places: dict[str, str] = {}  # the function that computed each claim's value
        self._cited: dict[str, str] = {}  # the solution behind a value that is not the checker's

    def _take(self, supplied: Supplied) -> None:
        """Compute from these data, wherever they fill a gap in our copy."""
        supplied.refuse_overruling(self.parameters["reading"])
        self.supplied = supplied
        self.paper = replace(self.paper, supplied=supplied.data)

    @property
    def reading(self) -> str:
        """Where this run reads the paper otherwise than we do, as in "u-v=printed".

        Commas separate several answers. It is "" for our own reading.
        """
        differences = []
        for question, answer in self.paper.answers.items():
            if answer != self.paper.ours[question]:
                differences.append(f"{question}={answer}")
        return ",".join(differences)

    def replicate(self) -> Any:
        """Compute every claim of the paper.

        Returns:
            The paper's problem, as this run reads it.
        """
        return paper_module(self.paper.kind, "claims").replicate(self)

    def printed(self, group: str) -> pd.Series:
        """Look up printed numbers, to proofread the arithmetic that the paper does on them.

        Args:
            group: The start of some claims' ids, such as "table6/A1".

        Returns:
            The printed numbers, each under the rest of its claim's id.
        """
        claims = self.paper.under(group)
        self.quoted.update(claims)
        numbers = self.paper.claims.loc[claims, "printed"].astype(float)
        return numbers.rename(lambda claim: claim.removeprefix(f"{group}/"))

    def put(
        self, group: str, values: Any = None, *, slack: Any = 0, lacking: str | None = None
    ) -> list[str]:
        """Note our values for a claim or for a group of claims.

        Args:
            group: A claim's id, or the start of several ids, such as "table6".
            values: One value, or a dict, Series or DataFrame of values. Their keys continue the
                id: row "A1" and column "cost" go to the claim "table6/A1/cost". A value is a
                number, words, or a boolean, which stands for "yes" or "no".
            slack: The further tolerance for the rounding of the paper's inputs, in the unit of
                the values. It is one number, or has the same keys as `values`.
            lacking: The name of an input that we do not have. The claims are then unverifiable,
                and any values are only illustrations from stand-in data.

        Returns:
            The ids of the claims that were noted. A value that the paper does not print is ignored.

        Raises:
            ValueError: Neither `values` nor `lacking` is given.
            KeyError: No value belongs to a claim of the group.
        """
        if values is None and not lacking:
            raise ValueError(f"{group}: give values, or say what is lacking")
        claims_in_group = self.paper.under(group)
        slack_by_claim = _by_claim(group, slack)
        common_slack = slack_by_claim.get(group, 0)
        if values is None:
            value_by_claim = dict.fromkeys(claims_in_group)
        else:
            value_by_claim = _by_claim(group, values)

        claims = [claim for claim in claims_in_group if claim in value_by_claim]
        if not claims:
            raise KeyError(f"no claim of {group!r} is among {list(value_by_claim)}")
        self._places |= dict.fromkeys(claims, calling_place())
        for claim in claims:
            self._cited.pop(claim, None)
            value = value_by_claim[claim]
            if pd.api.types.is_bool(value):
                value = "yes" if value else "no"
            self.values[claim] = Computed(value, slack_by_claim.get(claim, common_slack), lacking)
        return claims

    def remark(self, claim: str, text: str) -> None:
        """Add to a claim's note what only this run can say about it.

        Args:
            claim: The claim's id.
            text: One or more whole sentences.
        """
        self._remarks[claim] = text

    def cite(self, solution: str, *groups: str) -> None:
        """Say which kept solution some values were read from, so that the report links to it.

        Call it after `put`. A measure from the checker needs no citing, as it knows its solution.

        Args:
            solution: The name that it was kept under. If the checker rejected it, nothing is cited.
            *groups: Each is a claim's id, or the start of several ids, such as "table6".
        """
        if solution in self.solutions:
            self._cited |= dict.fromkeys(self.paper.under(*groups), solution)

    def add_trial(self, trial: Trial) -> None:
        """Note a test of a conclusion. It replaces an earlier run of the same test.

        Args:
            trial: The test and its result, from `layoutlab.review.trials.PassMark.trial`.

        Raises:
            KeyError: The paper has no such conclusion.
        """
        if trial.conclusion not in self.paper.review["conclusions"]:
            raise KeyError(f"{self.paper.kind} has no conclusion {trial.conclusion!r}")
        self._trials = [other for other in self._trials if not _is_same_test(other, trial)]
        self._trials.append(trial)

    def decide(self, trial: Trial) -> None:
        """Note a test on the paper's own data, and make its answer our value for the conclusion.

        Args:
            trial: The test and its result, from `layoutlab.review.trials.PassMark.trial`.
        """
        self.add_trial(replace(trial, on_papers_data=True))
        as_yes_or_no = {PASSES: "yes", FAILS: "no"}
        self.put(trial.conclusion, as_yes_or_no.get(trial.answer, trial.answer))
        self._places[trial.conclusion] = trial.code

    def keep(self, name: str, record: Mapping[str, Any], **example: Any) -> dict[str, CheckedValue]:
        """Check a solution under this run's reading of the paper, and keep it as evidence.

        Args:
            name: The solution's name. A run stores it as `results/<kind>/<name>.json`.
            record: The solution, from the package's `to_record`.
            **example: Which of the paper's problems it solves, such as `instance="P1"`.

        Returns:
            The measures that the checker recomputed, such as "cost", by name. Each remembers its
            solution, so that a claim which gets this value cites the solution.

        Raises:
            CheckError: The checker rejects the solution.
        """
        stored: StoredSolution = {"reading": self.reading, "example": example, "solution": record}
        return self._check_and_keep(name, stored)

    def accepted(
        self, name: str, record: Mapping[str, Any], **example: Any
    ) -> dict[str, CheckedValue]:
        """Like `keep`, but a rejected solution is no error. It suits a claim of feasibility.

        Args:
            name: The name to keep the solution under.
            record: The solution, from the package's `to_record`.
            **example: Which of the paper's problems it solves.

        Returns:
            The checker's measures by name, or an empty dict if the checker rejects the solution.
        """
        try:
            return self.keep(name, record, **example)
        except CheckError:
            return {}

    def checked(
        self, name: str, record: Mapping[str, Any], **example: Any
    ) -> dict[str, CheckedValue]:
        """Like `keep`, but for a problem from the package's `example`, whatever the run's reading.

        Args:
            name: The name to keep the solution under.
            record: The solution, from the package's `to_record`.
            **example: The arguments of the package's `example` that give the problem.

        Returns:
            The checker's measures by name.

        Raises:
            CheckError: The checker rejects the solution.
        """
        return self._check_and_keep(name, {"example": example, "solution": record})

    def _check_and_keep(self, name: str, stored: StoredSolution) -> dict[str, CheckedValue]:
        if f"{name}.json" == WORKSHEET:
            raise ValueError(f"a solution cannot be named {name!r}: the ledger stores that file")
        measures = {}
        for measure, value in recheck(self.paper.kind, stored, self.supplied).items():
            measures[measure] = CheckedValue.of(value, source=f"{name}:{measure}")
        self.solutions[name] = {"format": FORMAT, **stored}
        return measures

    def recorded(self, name: str) -> Any:
        """Load a solution of the recorded run, or else of a recorded study.

        Args:
            name: The name that the solution was kept under.

        Returns:
            The solution, in the form that the package's `to_record` gives.

        Raises:
            FileNotFoundError: No recorded solution has this name.
        """
        kind = self.paper.kind
        file = recorded() / kind / f"{name}.json"
        if not file.exists():
            for study_file in sorted(recorded().glob(f"studies/{kind}-*.json")):
                with suppress(KeyError):
                    return read_json(study_file)["solutions"][name]["solution"]
        return read_json(file)["solution"]

    def canonical(self, name: str, record: Mapping[str, Any], **example: Any) -> Any:
        """Check and keep a solution, but prefer the recorded one if that is equally good.

        Which of several optima a solver returns can depend on the machine. A picture must not.

        Args:
            name: The name to keep the solution under, and the name of the recorded solution.
            record: The solution, from the package's `to_record`.
            **example: Which of the paper's problems it solves.

        Returns:
            The recorded solution if it has the same measures and status, and otherwise `record`.
        """
        if self.reading or self.supplied:
            measures = self.keep(name, record, **example)
        else:
            measures = self.checked(name, record, **example)

        # There may be no recorded solution, or it may not fit this run's problem.
        with suppress(FileNotFoundError, CheckError):
            recorded_solution = self.recorded(name)
            alternative = self.solutions[name].copy()
            alternative["solution"] = recorded_solution
            recorded_measures = recheck(self.paper.kind, alternative, self.supplied)
            is_equally_good = same_data(recorded_measures, measures)
            if is_equally_good and recorded_solution["status"] == record["status"]:
                self.solutions[name] = alternative
        return self.solutions[name]["solution"]
