"""What we compute for a paper under one reading, before any of it is judged."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import wraps
from importlib import import_module
from typing import Any, NamedTuple, TypeVar, cast

import joblib
import pandas as pd

from layoutlab.api.kinds import KINDS
from layoutlab.api.parameters import read_all
from layoutlab.core.errors import CheckError
from layoutlab.core.files import FORMAT, Record, read_json, recorded
from layoutlab.core.paper import Paper
from layoutlab.review.same_output import same_data
from layoutlab.review.trials import FAILS, PASSES, Trial
from layoutlab.review.verdicts import CheckedValue

Function = TypeVar("Function", bound=Callable)
WORKSHEET = "worksheet.json"  # a run's unrounded values, stored beside its solutions


class Computed(NamedTuple):
    value: Any = None
    slack: float = 0
    lacking: str | None = None

    def to_record(self) -> Record:
        value = self.value
        if value is not None and not isinstance(value, str):
            value = float(value) if math.isfinite(value) else str(value)  # JSON has no NaN
        source = getattr(self.value, "source", "")
        return {
            "value": value,
            "slack": float(self.slack),
            "lacking": self.lacking,
            "source": source,
        }

    @classmethod
    def from_record(cls, record: Record) -> "Computed":
        value = record["value"]
        if record["source"]:
            value = CheckedValue(value)
            value.source = record["source"]
        return cls(value, record["slack"], record["lacking"])


def replication(kind: str) -> Any:
    """The module that recomputes a paper's claims. It loads no solver until one is used."""
    return import_module(f"layoutlab.review.papers.{kind}.claims")


def remembered(function: Function) -> Function:
    """Most readings leave most inputs alone, so a slow step is kept by the content of its input."""
    results: dict[str, Any] = {}

    @wraps(function)
    def recall(*arguments: Any) -> Any:
        key = joblib.hash(arguments)
        if key not in results:
            results[key] = function(*arguments)
        return results[key]

    return cast(Function, recall)


def recheck(kind: str, stored: Record) -> dict[str, float]:
    """The measures of a kept solution, from the checker and under the reading that it is for."""
    if "reading" not in stored:  # as release 0.1.0 kept them
        package = KINDS[kind].package
        return package.check(package.example(**stored["example"]), stored["solution"])
    paper = Paper(kind, reading=stored["reading"])
    return replication(kind).check(paper, stored["solution"], **stored["example"])


def _flat(prefix: str, values: Any) -> dict[str, Any]:
    if isinstance(values, pd.DataFrame):
        values = values.to_dict("index")
    if not isinstance(values, Mapping | pd.Series):
        return {prefix: values}
    return {
        claim: leaf
        for key, value in values.items()
        for claim, leaf in _flat(f"{prefix}/{key}", value).items()
    }


class Worksheet:
    def __init__(self, kind: str, **parameters: Any) -> None:
        known = KINDS[kind].parameters
        defaults = {name: parameter.default for name, parameter in known.items()}
        self.parameters = defaults | read_all(known, parameters)
        self.paper = Paper(kind, self.parameters["as_printed"], self.parameters["reading"])
        self.values: dict[str, Computed] = {}
        self.solutions: dict[str, Record] = {}
        self._trials: list[Trial] = []

    @property
    def reading(self) -> str:
        """The answers of this run that are not ours."""
        answers, ours = self.paper.answers, self.paper.ours
        return ",".join(f"{q}={answer}" for q, answer in answers.items() if answer != ours[q])

    def replicate(self) -> Any:
        """Compute every claim of the paper, and return its problem as this run reads it."""
        return replication(self.paper.kind).replicate(self)

    def printed(self, group: str) -> pd.Series:
        """Printed numbers, for arithmetic that the paper does on its own results."""
        values = self.paper.claims.loc[self.paper.under(group), "printed"].astype(float)
        return values.rename(lambda claim: claim.removeprefix(f"{group}/"))

    def put(
        self, group: str, values: Any = None, *, slack: Any = 0, lacking: str | None = None
    ) -> list[str]:
        """Note a value, or a dict, Series or DataFrame of values. Returns the claims that got one.

        `slack` is the further tolerance that the rounding of inputs earns. `lacking` names an
        input that is not available; any values are then from stand-ins and prove nothing.
        """
        if values is None and not lacking:
            raise ValueError(f"{group}: give values, or say what is lacking")
        own, slacks = self.paper.under(group), _flat(group, slack)
        computed = dict.fromkeys(own) if values is None else _flat(group, values)
        claims = [claim for claim in own if claim in computed]
        if not claims:
            raise KeyError(f"no claim of {group!r} is among {list(computed)}")
        for claim in claims:
            value = computed[claim]
            if pd.api.types.is_bool(value):
                value = "yes" if value else "no"
            self.values[claim] = Computed(value, slacks.get(claim, slacks.get(group, 0)), lacking)
        return claims

    def add_trial(self, trial: Trial) -> None:
        """Note a test of a conclusion. It replaces an earlier run of the same test."""
        if trial.conclusion not in self.paper.review["conclusions"]:
            raise KeyError(f"{self.paper.kind} has no conclusion {trial.conclusion!r}")

        def identity(one: Trial) -> tuple[str, ...]:
            return one.conclusion, one.data, one.pass_mark, one.method.name

        self._trials = [one for one in self._trials if identity(one) != identity(trial)]
        self._trials.append(trial)

    def decide(self, trial: Trial) -> None:
        """Note a test on the paper's own data, and make its answer the conclusion's value."""
        self.add_trial(replace(trial, on_papers_data=True))
        in_a_word = {PASSES: "yes", FAILS: "no"}
        self.put(trial.conclusion, in_a_word.get(trial.answer, trial.answer))

    def _kept(self, name: str, stored: Record) -> dict[str, CheckedValue]:
        if f"{name}.json" == WORKSHEET:
            raise ValueError(f"a solution cannot be named {name!r}: the ledger stores that file")
        values = {
            key: CheckedValue(value) for key, value in recheck(self.paper.kind, stored).items()
        }
        for measure, value in values.items():
            value.source = f"{name}:{measure}"
        self.solutions[name] = {"format": FORMAT} | stored
        return values

    def keep(self, name: str, record: Record, **example: Any) -> dict[str, CheckedValue]:
        """Pass a solution under this run's reading through the checker, and keep it as evidence."""
        return self._kept(name, {"reading": self.reading, "example": example, "solution": record})

    def accepted(self, name: str, record: Record, **example: Any) -> dict[str, CheckedValue]:
        """As `keep`, but empty if the checker rejects it: for a claim that solutions are valid."""
        with suppress(CheckError):
            return self.keep(name, record, **example)
        return {}

    def checked(self, name: str, record: Record, **example: Any) -> dict[str, CheckedValue]:
        """The same for a solution of the package's own `example(**example)`."""
        return self._kept(name, {"example": example, "solution": record})

    def recorded(self, name: str) -> Record:
        """A solution of the recorded run, or of a recorded study."""
        file = recorded() / self.paper.kind / f"{name}.json"
        if not file.exists():
            for study in sorted(recorded().glob(f"studies/{self.paper.kind}-*.json")):
                with suppress(KeyError):
                    return read_json(study)["solutions"][name]["solution"]
        return read_json(file)["solution"]

    def canonical(self, name: str, record: Record, **example: Any) -> Record:
        """Check and keep a solution, or its recorded twin if the checker finds them equally good.

        Which of several optima a solver returns can depend on the machine; a picture must not.
        """
        found = (self.keep if self.reading else self.checked)(name, record, **example)
        with suppress(FileNotFoundError, CheckError):
            twin = self.solutions[name] | {"solution": self.recorded(name)}
            as_good = same_data(recheck(self.paper.kind, twin), found)
            if as_good and twin["solution"]["status"] == record["status"]:
                self.solutions[name] = twin
        return self.solutions[name]["solution"]
