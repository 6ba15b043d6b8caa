"""The pictures of the workshop report."""

from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab import workshop
from layoutlab.core import style
from layoutlab.review.ledger import Ledger


@style.styled
def summary(ledger: Ledger) -> Figure:
    """The best layout of the paper's workshop, from the recorded run."""
    figure, ax = pyplot.subplots(figsize=(7, 5))
    workshop.plot_layout(workshop.example(), ledger.recorded("workshop"), ax=ax)
    ax.set(
        title="Two departments (dashed), on assumed dimensions", xlabel="metres", ylabel="metres"
    )
    return figure
