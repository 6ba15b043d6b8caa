"""Our invented plant."""

import pandas as pd

from layoutlab.core.paper import Paper

TABLES = ("machines", "routings", "demand", "apart", "settings")


def example_tables() -> dict[str, pd.DataFrame]:
    """The invented plant's input tables by name, with every cell as text."""
    folder = Paper("plant")
    return {name: folder.printed(name) for name in TABLES}
