"""The key under which a sweep stores a run."""

from collections.abc import Collection

from layoutlab.fuzzy.rules import Rules, paper_rules


def as_first_released(rules: Rules, used: Collection[str]) -> Rules:
    """Release 0.1.0 left two flow tables as printed. Where they go unused, sweep keys still do."""
    printed = paper_rules(fitted=False)
    unused = {"personnel_flow", "equipment_flow"} - set(used)
    return {factor: printed[factor] if factor in unused else base for factor, base in rules.items()}
