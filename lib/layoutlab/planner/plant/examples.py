"""Our invented plant. Every name and number in it is made up."""

import pandas as pd

from layoutlab.core.paper import Paper

TABLES = (
    *("machines", "routings", "demand", "doors", "obstacles", "aisles"),
    *("apart", "criteria", "settings"),
)


def example_tables() -> dict[str, pd.DataFrame]:
    """The input tables of our invented maker of farm trailers.

    Returns:
        The tables by name, with every cell as text.
    """
    folder = Paper("plant")
    return {name: folder.printed(name) for name in TABLES}
