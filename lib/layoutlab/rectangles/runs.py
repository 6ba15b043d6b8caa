"""Runs: cool a plant from scratch, or walk on from a plan by reheating it. Each ends in a slide."""

import numpy as np

from layoutlab.core.units import step
from layoutlab.rectangles.annealing import BURST, HALF, HEAT, STIFFNESS, TURN, Course, anneal
from layoutlab.rectangles.annealing_input import ENERGY, soften
from layoutlab.rectangles.problem import FloorProblem, Plan, shapes
from layoutlab.rectangles.sliding import TOUCH, slide, workspace

STAGES = 100
# Two recipes, tuned for flows between nearly all pairs and between few. A plant gets a blend.
# Each has the start, bend and end of its temperature, stiffness, short nudge and long nudge.
COURSES = np.log(
    [
        [(0.06, 0.04, 0.005), (0.5, 6.5, 20), (0.18, 0.05, 0.017), (0.8, 0.8, 0.8)],
        [(0.38, 0.026, 0.012), (0.2, 1.6, 8), (0.12, 0.066, 0.02), (5, 4, 2)],
    ]
)
BENDS = np.array([0.92, 0.67])
MOVES = np.array([(29, 7, 5, 49, 10), (28, 2, 60, 5, 5)])  # in per cent, as annealing.py lists them
REHEATS = np.array([(0.4, 0.8), (0.2, 0.55)])  # the part of its course from which a plan restarts


KICK = np.array([np.inf, 1, 0, 0, 0, 25, 60, 100], np.float32)  # any turn, jump or swap is taken
STEP = 22  # moves of a reheat, for each item squared
SHORTEST_STEP = 2000  # moves; a shorter one would spend its time in Python
FEWEST_STEPS = 10  # of a long walk among 60 items; among fewer, steps stay short and are many
DARING = 0.15  # the loss that a walk takes on average, as a share of one item's part in the cost
PROMISING = 1.03  # a trial that is dearer than this after one slide is slid no further


class Cooler:
    def __init__(self, plant: FloorProblem) -> None:
        self.plant, self.shapes = plant, shapes(plant)
        self.soft, self.side = soften(plant)
        lengths = np.r_[self.shapes.ravel(), plant.gaps.clip(0).ravel(), plant.fixed.ravel()]
        self.grain = step(np.unique(np.nan_to_num(lengths))) or self.side / 64
        ties, self.items = plant.pull + plant.flow + plant.flow.T, len(plant.sizes) - 1
        partners = ties.sum() ** 2 / ((ties**2).sum() or 1) / (~self.soft.holds).sum()
        self.sparseness = float(np.interp(partners, [2.5, 7], [1, 0]))
        outermost = (plant.parents == self.items) & self.soft.movable
        self.kickable = np.flatnonzero(outermost).tolist() or [-1]
        # The items that compete for places. A department counts for far less than its members.
        self.breadth = self.items**0.25 * len(self.kickable) ** 0.75

    def fresh(self, moves: float, strain: float, seed: int, stop: np.ndarray) -> Plan:
        """A plan from everything heaped in the middle. `strain` makes overlaps dearer."""
        plant, rng = self.plant, np.random.default_rng(seed)
        # Few items may do best in a row, so a floor that can change starts in any such shape.
        stretch = 1 + max(0, rng.uniform(-1, 1)) * 8 / self.items
        square = self.side * self.items**0.5 * np.array([stretch, 1 / stretch])
        middle = (plant.sizes[-1] if plant.walled else square) / 2
        centres = np.where(np.isnan(plant.fixed), middle, plant.fixed)
        heap = Plan(np.inf, centres, np.zeros(len(centres), np.int64))
        return self._cool(heap, self._recipe(strain, rng)[0], moves, -1, rng, stop)

    def walk(
        self, plan: Plan, daring: float, moves: float, strain: float, seed: int, stop: np.ndarray
    ) -> Plan:
        """The best of a chain of short reheats. It goes on from slightly worse plans too."""
        rng, best = np.random.default_rng(seed), plan
        stages, reheats = self._recipe(strain, rng)
        most = FEWEST_STEPS * (60 / len(self.kickable)) ** 2
        steps = int(np.clip(moves / max(STEP * self.items * self.breadth, SHORTEST_STEP), 1, most))
        for done in range(steps):
            if stop[0]:
                break
            kicked = self.kickable[rng.integers(len(self.kickable))] if rng.random() < 0.5 else -1
            rest = stages[int(rng.uniform(*reheats) * STAGES) :]
            if rng.random() < 1 / self.breadth:  # softness can hide what only just fits
                rest = stages[-STAGES // 10 :]
            trial = self._cool(plan, rest, moves / steps, kicked, rng, stop)
            tolerance = daring * DARING / self.breadth * (1 - done / steps / 2) * rng.exponential()
            plan = trial if trial.cost <= plan.cost * (1 + tolerance) + TOUCH else plan
            best = plan if plan.cost < best.cost * (1 - 1e-11) else best
        return best

    def slid(self, centres: np.ndarray, turns: np.ndarray, cutoff: float, stop: np.ndarray) -> Plan:
        turned = self.shapes[np.arange(len(turns)), turns].transpose(1, 0, 2).copy()
        centres = np.where(np.isnan(self.plant.fixed), centres, self.plant.fixed).copy()
        if not self.plant.walled:
            low, high = (
                (centres - turned[0])[:-1].min(axis=0),
                (centres + turned[0])[:-1].max(axis=0),
            )
            centres[-1], turned[0, -1] = (low + high) / 2, (high - low) / 2
        work = *workspace(self.plant), stop
        # Sliding from the data's own grid ends on it, even for a group that is free to drift.
        start = centres if stop[0] else (centres / self.grain).round() * self.grain
        start[-1] = centres[-1]
        return Plan(slide(self.plant, turned, start, centres, cutoff, work), start, turns)

    def _recipe(self, strain: float, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Stages near those that suit the plant, and the part of them at which to reheat."""
        share = np.clip(self.sparseness + rng.uniform(-0.25, 0.25), 0, 1)
        courses, bend, moves, reheats = (
            (1 - share) * dense + share * sparse
            for dense, sparse in (COURSES, BENDS, MOVES, REHEATS)
        )
        # Among many flows, the pressure on an item grows with the number of items around it.
        courses[STIFFNESS, 1] += (1 - share) * np.log(self.items / 60) / 2 + rng.uniform(-0.5, 0.5)
        progress = np.linspace(0, 1, STAGES)
        stages = np.exp([np.interp(progress, [0, bend, 1], course) for course in courses]).T
        stages[:, [HEAT, STIFFNESS]] *= ENERGY * strain**0.5, strain
        odds = np.tile(moves.cumsum()[:-1], (STAGES, 1))
        return np.c_[stages, odds].astype(np.float32, order="C"), reheats

    def _cool(
        self,
        plan: Plan,
        stages: np.ndarray,
        moves: float,
        kicked: int,
        rng: np.random.Generator,
        stop: np.ndarray,
    ) -> Plan:
        soft, count = self.soft, len(plan.turns)
        state = np.zeros((TURN + 1, len(soft.firmness)), np.float32)
        state[:2, :count], state[TURN, :count] = plan.centres.T / self.side, plan.turns
        state[HALF : HALF + 2, soft.floor] = state[:2, soft.floor]  # its corner is at the origin
        stream = rng.integers(2**63, size=16)  # it fills a cache line, which no other thread shares
        scratch = np.empty_like(soft.firmness), np.empty((count, 4), np.float32), stream
        course = Course(stages, 1 + int(moves / count / BURST), kicked, KICK)
        anneal(soft, state, course, scratch, stop)
        centres = state[:2, :count].T.astype(float) * self.side
        return self.slid(centres, state[TURN, :count].astype(np.int64), PROMISING * plan.cost, stop)
