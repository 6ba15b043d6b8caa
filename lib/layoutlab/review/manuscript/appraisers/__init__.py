"""What differs from kind to kind when a manuscript is judged.

base.py       what every appraiser offers
floors.py     blocks, workshop, fuzzy and plant: rectangles on a floor, with `coordinates.py`
plans.py      dynamic: departments at given locations
groupings.py  cells: machines and parts in groups, with or without costs
rankings.py   rank: PROMETHEE's flows
"""

from layoutlab.review.manuscript.appraisers import floors, groupings, plans, rankings
from layoutlab.review.manuscript.appraisers.base import Appraiser
from layoutlab.review.manuscript.contents import Case

_BY_PACKAGE: dict[str, type[Appraiser]] = {
    "blocks": floors.BlocksAppraiser,
    "workshop": floors.WorkshopAppraiser,
    "fuzzy": floors.FuzzyAppraiser,
    "plant": floors.PlantAppraiser,
    "dynamic": plans.PlanAppraiser,
    "cells": groupings.DesignAppraiser,
    "bare": groupings.MatrixAppraiser,
    "rank": rankings.RankingAppraiser,
}


def appraiser_for(case: Case) -> Appraiser:
    package = case.kind.solver_for(case.problem).__name__.rpartition(".")[2]
    return _BY_PACKAGE[package](case)
