"""The pictures of the dynamic report."""

from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab import dynamic
from layoutlab.core import style
from layoutlab.review.ledger import Ledger
from layoutlab.review.papers.dynamic.claims import best_front


@style.styled
def summary(ledger: Ledger) -> Figure:
    p1 = dynamic.example()
    front = best_front(p1)
    plan = front["front"][len(front["front"]) // 3]
    figure, (above, below) = pyplot.subplots(2, figsize=(8, 4.8), height_ratios=[1.7, 1])
    dynamic.plot_fronts({"Pareto front": front}, "More closeness costs more", above)
    above.plot(plan["cost"], plan["closeness"], "*", markersize=15, color=style.RED)
    above.set(xlabel="cost (less is better)", ylabel="closeness (more is better)")
    dynamic.plot_plan(p1, plan, below)
    return figure
