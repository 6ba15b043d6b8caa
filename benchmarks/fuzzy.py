"""Fuzzy inference, against scikit-fuzzy's control system."""

from itertools import permutations, product

import numpy as np
import pandas as pd
from skfuzzy import control

from layoutlab import fuzzy

from .harness import quickest, study, timed


def control_system(
    factor: str, rules: np.ndarray, samples: int = 71
) -> control.ControlSystemSimulation:
    """One factor's rule base in scikit-fuzzy: min, max and the area centroid."""
    value = control.Antecedent(np.linspace(0, 10, 11), "value")
    weight = control.Antecedent(np.linspace(0, 1, 21), "weight")
    rating = control.Consequent(np.linspace(0, 7, samples), "rating")
    for k, term in enumerate(fuzzy.TERMS):
        value[term] = fuzzy.value_terms(factor, value.universe)[:, k]
        weight[term] = fuzzy.weight_terms(weight.universe)[:, k]
    for centre, letter in enumerate(fuzzy.RATINGS, start=1):
        rating[letter] = (1 - abs(rating.universe - centre)).clip(0)
    cells = product(enumerate(fuzzy.TERMS), repeat=2)
    system = [
        control.Rule(value[a] & weight[b], rating[fuzzy.RATINGS[rules[i, j]]])
        for (i, a), (j, b) in cells
    ]
    return control.ControlSystemSimulation(control.ControlSystem(system), cache=False)


def peer_ratings(problem: fuzzy.Problem, systems: dict) -> np.ndarray:
    """By link and factor. Arrays go in whole, which is the peer's quickest way."""
    links = tuple(np.array(list(permutations(range(len(problem.names)), 2))).T)
    ratings = np.zeros(problem.links.shape)
    for k, factor in enumerate(problem.factors):
        systems[factor].inputs(
            {"value": problem.links[*links, k], "weight": problem.weights[*links, k]}
        )
        systems[factor].compute()
        ratings[*links, k] = systems[factor].output["rating"]
    return ratings


@study(page="methods.md")
def fuzzy_inference() -> pd.DataFrame:
    problem, setting = fuzzy.stand_in(50, seed=0), fuzzy.Setting(defuzzifier="centroid")
    systems = {factor: control_system(factor, problem.rules[factor]) for factor in problem.factors}
    theirs, slow = timed(peer_ratings, problem, systems)
    quick = quickest(fuzzy.closeness_chart, problem, setting)
    difference = np.abs(theirs.mean(axis=2) - fuzzy.closeness_chart(problem, setting)).max()
    return pd.DataFrame(
        [(slow, quick, slow / quick, difference)],
        columns=["scikit-fuzzy, s", "ours, s", "ratio", "largest difference"],
    )
