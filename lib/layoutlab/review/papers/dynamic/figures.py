"""The pictures of the dynamic report."""

from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab import dynamic
from layoutlab.core import style
from layoutlab.review.ledger import Ledger
from layoutlab.review.papers.dynamic.instances import best_front


@style.styled
def summary(ledger: Ledger) -> Figure:
    """The exact front of P1, above the layouts of the plan that lies a third of the way along."""
    p1 = dynamic.example()
    record = best_front(p1)
    points = record["front"]
    chosen = points[len(points) // 3]

    figure, (above, below) = pyplot.subplots(2, figsize=(8, 4.8), height_ratios=[1.7, 1])
    dynamic.plot_fronts({"Pareto front": record}, "More closeness costs more", above)
    above.plot(chosen["cost"], chosen["closeness"], "*", markersize=15, color=style.RED)
    above.set(xlabel="cost (less is better)", ylabel="closeness (more is better)")
    dynamic.plot_plan(p1, chosen, below)
    return figure
