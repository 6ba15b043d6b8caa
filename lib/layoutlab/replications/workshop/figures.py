"""The pictures of the workshop report."""

from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.papers import workshop
from layoutlab.replications.workshop.supplied import SIZES
from layoutlab.review.ledger import Ledger

SUPPLIED_TITLES = {
    "workshop": "Our best layout on the supplied sizes",
    "figure-6": "The supplied layout",
}


@style.styled
def summary(ledger: Ledger) -> Figure:
    """The best layout of the paper's workshop, from the recorded run."""
    figure, ax = pyplot.subplots(figsize=(7, 5))
    workshop.plot_layout(workshop.example(), ledger.recorded("workshop"), ax=ax)
    ax.set(
        title="Two departments (dashed), on assumed dimensions", xlabel="metres", ylabel="metres"
    )
    return figure


@style.styled
def supplied(ledger: Ledger) -> Figure:
    """Our best layout on the supplied sizes, above the authors' layout if that is feasible."""
    problem = ledger.supplied.data[SIZES].problem
    stored = {name: ledger.solutions[name] for name in SUPPLIED_TITLES if name in ledger.solutions}
    names = [name for name in stored if stored[name]["example"] == {"supplied": True}]
    if not names:
        figure = pyplot.figure(figsize=(7, 0.5))
        figure.suptitle("This run has no layout on the supplied sizes")
        return figure
    figure, panels = pyplot.subplots(len(names), figsize=(7, 5.4 * len(names)), squeeze=False)
    for ax, name in zip(panels.flat, names):
        workshop.plot_layout(problem, stored[name]["solution"], SUPPLIED_TITLES[name], ax)
    return figure
