"""Runs studies and puts each table between its markers in the manual."""

import re
import sys

import pandas as pd

from layoutlab.core.paper import MissingData
from layoutlab.planner.api.transfers import NotFetched

from . import (  # noqa: F401  (they register their studies)
    blocks,
    cells,
    comparisons,
    dynamic,
    floors,
    fuzzy,
    rank,
    reviews,
    whole_plants,
    workshop,
)
from .harness import PAGES, STUDIES


def _cell(value: object) -> str:
    if isinstance(value, float):
        return "" if pd.isna(value) else f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return str(value)


def markdown(table: pd.DataFrame) -> str:
    rows = [list(table.columns), ["---"] * len(table.columns), *table.astype(object).to_numpy()]
    return "".join(f"| {' | '.join(map(_cell, row))} |\n" for row in rows)


def main(names: list[str]) -> None:
    if unknown := set(names) - set(STUDIES):
        sys.exit(f"unknown study {', '.join(unknown)}; choose from {', '.join(STUDIES)}")
    for name in names or STUDIES:
        print(f"{name} …", flush=True)
        try:
            table = markdown(STUDIES[name]())
        except MissingData as absent:
            print(f"skipped: needs {absent}")
            continue
        except NotFetched as fault:
            print(f"skipped: {fault}")
            continue
        print(table, flush=True)
        page = PAGES[name]
        before, _, after = re.split(
            f"(?s)<!-- {name} -->(.*?)<!-- end -->", page.read_text(encoding="utf-8")
        )
        page.write_text(f"{before}<!-- {name} -->\n{table}<!-- end -->{after}", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
