"""A picture that the rank notebook of earlier releases shows."""

import numpy as np
from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.papers.rank.problem import THRESHOLDS, Criterion
from layoutlab.papers.rank.promethee import preference


@style.styled
def plot_preference_functions(q: float = 1, p: float = 3, s: float = 1.5) -> Figure:
    """Draw the six preference functions, which turn a lead into a preference from 0 to 1.

    Args:
        q: The indifference threshold. A lead up to this is ignored.
        p: The preference threshold. A lead above this counts as a full win.
        s: The width of the Gaussian function.

    Returns:
        A new figure, with a panel for each function.
    """
    figure, panels = pyplot.subplots(2, 3, figsize=(8, 4), sharex=True, sharey=True)
    lead = np.linspace(-1, p + 2, 241)
    for ax, function in zip(panels.flat, THRESHOLDS):
        criterion = Criterion(name="", function=function, q=q, p=p, s=s)
        ax.plot(lead, preference(criterion, lead, np.zeros_like(lead)))
        ax.set_title(function)
    figure.suptitle(f"The six preference functions, with q = {q:g}, p = {p:g} and s = {s:g}")
    figure.supxlabel("lead of a over b, in the criterion's unit", size=10)
    figure.supylabel("preference for a", size=10)
    return figure
