"""Money and times as a reader sees them. Amounts that stand side by side must add up."""

from decimal import Decimal

from layoutlab.core.phrases import counted
from layoutlab.planner.plant.solution import PlantPlan, PricedLayout


def rounded(money: float) -> Decimal:
    """Whole units of money, unless the amount is so small that its decimals matter."""
    return Decimal(f"{money:.0f}") if abs(money) >= 100 else to_the_cent(money)


def to_the_cent(money: float) -> Decimal:
    """A price that the user has given, or a sum of such prices."""
    return Decimal(f"{money:.2f}" if abs(money) >= 1 else f"{money:.2g}")


def written(money: Decimal) -> str:
    """An amount with separators of thousands, and without an exponent."""
    if money == round(money):
        return f"{int(money):,}"
    return f"{money:,f}"


def amount(money: float) -> str:
    """A yearly amount, rounded and written."""
    return written(rounded(money))


def saving_of(plan: PricedLayout, today: PlantPlan) -> Decimal:
    """The yearly saving, as the difference of the two handling costs that the reader sees."""
    return rounded(today["handling_cost"]) - rounded(plan["handling_cost"])


def cost_of_installing(plan: PricedLayout) -> Decimal:
    """The part of the one-off cost that is for the new machines."""
    return to_the_cent(plan.get("installation_cost", 0))


def cost_of_moving(plan: PricedLayout) -> Decimal:
    """The part of the one-off cost that is for the machines which have a place today."""
    return to_the_cent(plan["move_cost"] - plan.get("installation_cost", 0))


def duration(years: float) -> str:
    """A time in months if it is below two years, and else in years."""
    if years < 1 / 12:
        return "under a month"
    if years < 2:
        return counted(round(12 * years), "month")
    return f"{years:.1f} years".replace(".0 ", " ")
