"""The paper's method: start with one machine, and always add the busiest partner."""

from layoutlab.papers.line.problem import Problem


def solve_published(problem: Problem, start: int = 0) -> list[str]:
    """The machines' names, from one end of the line to the other."""
    order = [start]
    while len(order) < len(problem.names):
        waiting = [machine for machine in range(len(problem.names)) if machine not in order]
        order.append(max(waiting, key=lambda machine: problem.loads[order[-1], machine]))
    return [problem.names[machine] for machine in order]
