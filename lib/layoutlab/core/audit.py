"""What a checker finds: broken rules, and values that a record states wrongly."""

from decimal import Decimal
from typing import NamedTuple

from layoutlab.core.errors import CheckError

STATED_DIGITS = 1e-9  # a stated value is a sum of many rounded terms


class Violation(NamedTuple):
    rule: str
    detail: str


class Audit:
    """Collects every fault, where an `assert` would stop at the first."""

    def __init__(self, rounded: bool = False) -> None:
        self.rounded = rounded  # whether a stated value need only be right to its last decimal
        self.culprits: set[str] = set()
        self.violations: list[Violation] = []  # they make a solution infeasible
        self.misstated: list[str] = []  # they only make its record wrong

    def require(self, rule: str, condition: object, detail: str, *culprits: str) -> bool:
        if not condition:
            self.culprits.update(culprits)
            self.violations.append(Violation(rule, detail))
        return bool(condition)

    def each_once(self, rule: str, names: list, known: list | tuple) -> bool:
        """Whether the names are the known ones, each once. Little can be priced otherwise."""
        counts = dict.fromkeys(known, 0)
        before = len(self.violations)
        for name in names:
            if self.require(rule, name in counts, f"{name} is unknown"):
                counts[name] += 1
        for name, count in counts.items():
            self.require(
                rule,
                count == 1,
                f"{name} is there {count} times" if count else f"{name} is missing",
            )
        return len(self.violations) == before

    def claim(self, condition: object, complaint: str) -> None:
        if not condition:
            self.misstated.append(complaint)

    def value(self, name: str, stated: float | None, recomputed: float, slack: float = 0) -> None:
        """`stated` is None where a solution gives no value of its own."""
        if stated is not None:
            if self.rounded and stated % 1:
                slack += 0.5 * 10.0 ** int(Decimal(repr(float(stated))).as_tuple().exponent)
            agree = abs(stated - recomputed) <= STATED_DIGITS * abs(recomputed) + slack
            self.claim(
                agree, f"{name} is stated as {stated:.12g} but recomputes to {recomputed:.12g}"
            )

    def close(self) -> None:
        faults = [f"{rule}: {detail}" for rule, detail in self.violations] + self.misstated
        if faults:
            more = f"; and {len(faults) - 5} more" * (len(faults) > 5)
            raise CheckError("; ".join(faults[:5]) + more)
