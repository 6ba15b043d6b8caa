"""The pictures of the dynamic report."""

from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.papers import dynamic
from layoutlab.planner import dynamic as planner
from layoutlab.replications.dynamic.instances import best_front
from layoutlab.replications.dynamic.supplied import INSTANCES, name_of
from layoutlab.review.ledger import Ledger


@style.styled
def summary(ledger: Ledger) -> Figure:
    """The exact front of P1, above the layouts of the plan that lies a third of the way along."""
    p1 = planner.example()
    record = best_front(p1)
    points = record["front"]
    chosen = points[len(points) // 3]

    figure, (above, below) = pyplot.subplots(2, figsize=(8, 4.8), height_ratios=[1.7, 1])
    dynamic.plot_fronts({"Pareto front": record}, "More closeness costs more", above)
    above.plot(chosen["cost"], chosen["closeness"], "*", markersize=15, color=style.RED)
    above.set(xlabel="cost (less is better)", ylabel="closeness (more is better)")
    dynamic.plot_plan(p1, chosen, below)
    return figure


@style.styled
def supplied(ledger: Ledger) -> Figure:
    """One run of the paper's algorithm on each supplied problem, as in the paper's lost plots."""
    names = [name for name in INSTANCES if name_of(name) in ledger.supplied]
    figure, panels = pyplot.subplots(len(names), figsize=(7, 3.8 * len(names)), squeeze=False)
    for ax, name in zip(panels.flat, names):
        solution_by_label = {
            "our own method": name,
            "the cheapest plan that we found": f"cheapest-{name}",
            "one run of the paper's algorithm": f"{name}-paper",
        }
        fronts = {
            label: ledger.solutions[solution]["solution"]
            for label, solution in solution_by_label.items()
            if solution in ledger.solutions
        }
        if fronts:
            dynamic.plot_fronts(fronts, f"The supplied {name}", ax)
        else:
            ax.set_title(f"The parameter `instances` leaves {name} out")
            ax.set_axis_off()
    return figure
