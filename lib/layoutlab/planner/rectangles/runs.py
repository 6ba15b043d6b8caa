"""The two kinds of run that the search is made of.

A fresh run anneals the items from a pile in the middle of the floor, and slides the result. A walk
starts from a plan and makes a chain of reheats. A reheat anneals the plan over the cooler part of a
schedule, and slides the result. Half of the reheats begin with a kick: one forced move of one item.
"""

import numpy as np

from layoutlab.core.units import step
from layoutlab.planner.rectangles import schedules
from layoutlab.planner.rectangles.annealing import (
    NO_ITEM,
    TRIES_PER_VISIT,
    Schedule,
    anneal,
    empty_state,
    new_scratch,
)
from layoutlab.planner.rectangles.annealing_input import soften
from layoutlab.planner.rectangles.problem import FloorProblem, Plan, shapes
from layoutlab.planner.rectangles.sliding import TOUCH, Geometry, slide

REHEAT_EFFORT = 22  # the moves of a reheat, for each item squared
SHORTEST_REHEAT = 2000  # moves; a shorter one would spend its time in Python
# A long walk among 60 items makes this many long reheats. Among fewer items, it makes many more.
REHEATS_AMONG_60 = 10
KICK_ODDS = 0.5
COLDEST_STAGES = schedules.STAGE_COUNT // 10
USUAL_LOSS = 0.15  # that a walk accepts in one reheat, as a share of one item's part in the cost
PROMISING = 1.03  # a result that costs more times its start than this is slid for one round only
COST_NOISE = 1e-11  # a plan that saves a smaller share of the cost is no better


class Annealer:
    """Makes runs on one plant. Runs change nothing in it, so two threads can share it.

    Each run takes these arguments:
        moves: About how many moves it may try.
        penalty_factor: At least 1. It makes overlaps dearer, for a floor that is nearly full.
        seed: The seed of its random numbers.
        stop: Another thread sets its one entry to end the run early.
    """

    def __init__(self, plant: FloorProblem) -> None:
        self._plant = plant
        self._items = len(plant.sizes) - 1
        self._shapes = shapes(plant)
        self._soft_plant, self._side = soften(plant)
        machines = int((~self._soft_plant.has_members).sum())
        self._sparseness = schedules.sparseness(plant, machines)

        lengths = np.r_[self._shapes.ravel(), plant.gaps.clip(0).ravel(), plant.fixed.ravel()]
        common_step = step(np.unique(np.nan_to_num(lengths)))
        self._grid_step = common_step or self._side / 64

        floor = self._items
        is_kickable = (plant.parents == floor) & self._soft_plant.movable
        self._kickable = np.flatnonzero(is_kickable).tolist() or [NO_ITEM]
        # How many items compete for places. Members of a department count for far less than others.
        self.effective_items = self._items**0.25 * len(self._kickable) ** 0.75

    def fresh_run(self, moves: float, penalty_factor: float, seed: int, stop: np.ndarray) -> Plan:
        """Make a plan from scratch."""
        rng = np.random.default_rng(seed)
        pile = self._pile(rng)
        recipe = schedules.random_recipe(self._sparseness, self._items, rng)
        stages = schedules.stages_of(recipe, penalty_factor)
        return self._anneal_and_slide(pile, stages, moves, NO_ITEM, rng, stop)

    def walk(
        self,
        plan: Plan,
        daring: float,
        moves: float,
        penalty_factor: float,
        seed: int,
        stop: np.ndarray,
    ) -> Plan:
        """Reheat a plan again and again, and return the best plan on the way.

        The walk goes on from slightly worse plans too. `daring` scales how much worse they may be.
        """
        rng = np.random.default_rng(seed)
        recipe = schedules.random_recipe(self._sparseness, self._items, rng)
        stages = schedules.stages_of(recipe, penalty_factor)
        reheats = self._reheat_count(moves)
        best = plan
        for done in range(reheats):
            if stop[0]:
                break
            kicked_item = self._item_to_kick(rng)
            cool_stages = self._stages_of_reheat(stages, recipe, rng)
            trial = self._anneal_and_slide(
                plan, cool_stages, moves / reheats, kicked_item, rng, stop
            )
            fading = 1 - done / reheats / 2
            mean_loss = daring * USUAL_LOSS / self.effective_items * fading
            allowed_loss = mean_loss * rng.exponential()
            if trial.cost <= plan.cost * (1 + allowed_loss) + TOUCH:
                plan = trial
            if plan.cost < best.cost * (1 - COST_NOISE):
                best = plan
        return best

    def slide(
        self, centres: np.ndarray, turns: np.ndarray, cutoff: float, stop: np.ndarray
    ) -> Plan:
        """Make a plan from centres at which items may overlap. `sliding.slide` has the details."""
        turned = self._shapes[np.arange(len(turns)), turns]
        geometry = Geometry(
            half_size=turned[:, 0].copy(), pickup=turned[:, 1].copy(), dropoff=turned[:, 2].copy()
        )
        fixed = self._plant.fixed
        centres = np.where(np.isnan(fixed), centres, fixed).copy()  # a copy is in C order
        if not self._plant.walled:
            low = (centres - geometry.half_size)[:-1].min(axis=0)
            high = (centres + geometry.half_size)[:-1].max(axis=0)
            centres[-1] = (low + high) / 2
            geometry.half_size[-1] = (high - low) / 2

        if stop[0]:  # there is no time to repair the overlaps that rounding would make
            moved = centres
        else:
            # Sliding from the data's own grid ends on it, even for a group that is free to drift.
            moved = (centres / self._grid_step).round() * self._grid_step
            moved[-1] = centres[-1]
        cost = slide(self._plant, geometry, moved, centres, cutoff, stop)
        return Plan(cost, moved, turns)

    def _pile(self, rng: np.random.Generator) -> Plan:
        """An infeasible plan with every movable item in the middle of the floor."""
        plant = self._plant
        # Few items may do best in a row, so half of the floors without walls start oblong.
        stretch = 1 + max(0, rng.uniform(-1, 1)) * 8 / self._items
        if plant.walled:
            floor_size = plant.sizes[-1]
        else:
            floor_size = self._side * self._items**0.5 * np.array([stretch, 1 / stretch])
        centres = np.where(np.isnan(plant.fixed), floor_size / 2, plant.fixed)
        return Plan(np.inf, centres, np.zeros(len(centres), np.int64))

    def _reheat_count(self, moves: float) -> int:
        moves_each = max(REHEAT_EFFORT * self._items * self.effective_items, SHORTEST_REHEAT)
        most = REHEATS_AMONG_60 * (60 / len(self._kickable)) ** 2
        return int(np.clip(moves / moves_each, 1, most))

    def _item_to_kick(self, rng: np.random.Generator) -> int:
        if rng.random() < KICK_ODDS:
            return self._kickable[rng.integers(len(self._kickable))]
        return NO_ITEM

    def _stages_of_reheat(
        self, stages: np.ndarray, recipe: schedules.Recipe, rng: np.random.Generator
    ) -> np.ndarray:
        """The end of a schedule, from a random stage on."""
        first_stage = int(rng.uniform(*recipe.reheat_range) * schedules.STAGE_COUNT)
        # Some reheats stay cold, since cheap overlaps can hide an arrangement that only just fits.
        if rng.random() < 1 / self.effective_items:
            return stages[-COLDEST_STAGES:]
        return stages[first_stage:]

    def _anneal_and_slide(
        self,
        start: Plan,
        stages: np.ndarray,
        moves: float,
        kicked_item: int,
        rng: np.random.Generator,
        stop: np.ndarray,
    ) -> Plan:
        soft_plant = self._soft_plant
        floor = soft_plant.floor
        count = floor + 1  # the state has padding beyond these
        state = empty_state(soft_plant)
        state.centre[:, :count] = start.centres.T / self._side
        state.turn[:count] = start.turns
        state.half_size[:, floor] = state.centre[:, floor]  # its corner is at the origin

        sweeps = 1 + int(moves / count / TRIES_PER_VISIT)
        schedule = Schedule(stages, sweeps, kicked_item, schedules.KICK_STAGE)
        anneal(soft_plant, state, schedule, new_scratch(soft_plant, rng), stop)

        centres = state.centre[:, :count].T.astype(float) * self._side
        turns = state.turn[:count].astype(np.int64)
        return self.slide(centres, turns, PROMISING * start.cost, stop)
