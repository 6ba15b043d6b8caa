"""The pictures of the rank report."""

from dataclasses import replace

from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab import rank
from layoutlab.core import style
from layoutlab.review.ledger import Ledger


@style.styled
def summary(ledger: Ledger) -> Figure:
    """The scores of the eight layouts, beside the ranking that they lead to."""
    example = rank.example()
    result = rank.solve(example)
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(9.5, 3.8), width_ratios=[1.5, 1])

    readable_criteria = tuple(
        replace(criterion, name=criterion.name.replace("_", " ")) for criterion in example.criteria
    )
    rank.plot_profiles(replace(example, criteria=readable_criteria), left)
    left.set_title("The scores")

    best_first = [example.names[layout] for layout in result.order]
    bars = right.barh(best_first, result.net[result.order])
    right.bar_label(bars, fmt="{:.2f}", padding=3, size=9)
    right.invert_yaxis()
    right.set(title="The ranking", xlabel="net score (more is better)", xlim=(-1, 1.1))
    return figure
