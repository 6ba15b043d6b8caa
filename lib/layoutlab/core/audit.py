"""What a checker finds: broken rules, and values that a record states wrongly."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import NamedTuple

from layoutlab.core.errors import CheckError

STATED_TOLERANCE = 1e-9  # relative; a stated value is a sum of many rounded terms
MOST_FAULTS_SHOWN = 5


class Violation(NamedTuple):
    """A rule that a solution breaks.

    Attributes:
        rule: The rule's short name, such as "overlap".
        detail: Where and how it is broken, in words.
    """

    rule: str
    detail: str


class Breach(NamedTuple):
    """A violation, with all that the checker knows of it.

    Attributes:
        rule, detail: As in `Violation`.
        culprits: The names of the things that break the rule.
        amount: By how much the rule is broken, in the unit of what it limits. None if it is no
            matter of degree.
    """

    rule: str
    detail: str
    culprits: frozenset[str]
    amount: float | None


class Audit:
    """Collects every fault of a solution, where an `assert` would stop at the first.

    Attributes:
        rounded: Whether a stated value need only be right to its last decimal.
        waived: The rules that need not be kept.
        breaches: The broken rules. They make the solution infeasible.
        unknown: The names in the solution that the problem does not have.
        repeated: The names that it has more than once.
        misstated: Complaints about what the record says. The solution may still be feasible.
    """

    def __init__(self, rounded: bool = False, waived: Collection[str] = ()) -> None:
        self.rounded = rounded
        self.waived = waived
        self.breaches: list[Breach] = []
        self.unknown: list[str] = []
        self.repeated: list[str] = []
        self.misstated: list[str] = []

    @property
    def violations(self) -> list[Violation]:
        return [Violation(breach.rule, breach.detail) for breach in self.breaches]

    @property
    def culprits(self) -> set[str]:
        """The names of the things that break a rule."""
        return {name for breach in self.breaches for name in breach.culprits}

    def require(
        self, rule: str, condition: object, detail: str, *culprits: str, by: float | None = None
    ) -> bool:
        """Record a violation of the rule unless the condition holds. Returns whether it holds.

        `by` is the amount by which the rule is broken, if it is.
        """
        if not condition and rule not in self.waived:
            amount = None if by is None else float(by)
            self.breaches.append(Breach(rule, detail, frozenset(culprits), amount))
        return bool(condition)

    def limit(self, rule: str, excess: float, slack: float, detail: str, *culprits: str) -> bool:
        """Require that something exceeds its limit by no more than `slack`."""
        return self.require(rule, excess <= slack, detail, *culprits, by=excess)

    def each_once(self, rule: str, names: list, known: list | tuple) -> bool:
        """Require that the names are the known ones, each once. Returns whether they are."""
        violations_before = len(self.breaches)
        counts = dict.fromkeys(known, 0)
        for name in names:
            if self.require(rule, name in counts, f"{name} is unknown"):
                counts[name] += 1
            else:
                self.unknown.append(name)
        self.repeated += [name for name, count in counts.items() if count > 1]
        for name, count in counts.items():
            detail = f"{name} is there {count} times" if count else f"{name} is missing"
            self.require(rule, count == 1, detail)
        return len(self.breaches) == violations_before

    def claim(self, condition: object, complaint: str) -> None:
        """Record a misstatement unless the condition holds."""
        if not condition:
            self.misstated.append(complaint)

    def value(self, name: str, stated: float | None, recomputed: float, slack: float = 0) -> None:
        """Record a misstatement if a stated value is more than `slack` from the recomputed one.

        `stated` is None where a solution gives no value of its own.
        """
        if stated is None:
            return
        has_decimals = stated % 1 != 0
        if self.rounded and has_decimals:
            slack += 0.5 * _last_decimal_place(stated)
        agree = abs(stated - recomputed) <= STATED_TOLERANCE * abs(recomputed) + slack
        complaint = f"{name} is stated as {stated:.12g} but recomputes to {recomputed:.12g}"
        if self.rounded and not agree and "cost" in name:
            complaint += _factor_of_two(stated, recomputed, slack)
        self.claim(agree, complaint)

    def close(self) -> None:
        """Raise a `CheckError` that names the first few faults, if there are any."""
        faults = [f"{rule}: {detail}" for rule, detail in self.violations] + self.misstated
        if not faults:
            return
        message = "; ".join(faults[:MOST_FAULTS_SHOWN])
        if len(faults) > MOST_FAULTS_SHOWN:
            message += f"; and {len(faults) - MOST_FAULTS_SHOWN} more"
        raise CheckError(message)


@contextmanager
def rejects_missing_keys() -> Iterator[None]:
    """Decorates a checker, so that a record which lacks a key raises a `CheckError`."""
    try:
        yield
    except KeyError as error:
        raise CheckError(f"the record is incomplete: it lacks the key {error}") from error


def _factor_of_two(stated: float, recomputed: float, slack: float) -> str:
    """A hint if a cost is off by the factor that comes from counting the flows in another way."""
    slack += STATED_TOLERANCE * abs(recomputed)
    if abs(stated - recomputed / 2) <= slack:
        return ", which is twice as much; each pair's flow may have been counted only once"
    if abs(stated - recomputed * 2) <= slack:
        return ", which is half as much; each flow may have been counted in both directions"
    return ""


def _last_decimal_place(number: float) -> float:
    """What a 1 in the number's last written digit is worth: 0.01 for 3.25."""
    written = Decimal(repr(float(number)))
    return 10.0 ** int(written.as_tuple().exponent)
