"""What a paper prints: its tables, its claims, and the repairs that we make to them."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from .files import home


class MissingData(LookupError):
    """An instance that the compendium may not ship is not on this machine."""


@dataclass(frozen=True)
class Paper:
    """With `as_printed`, repairs that overrule the print are off. Those that fill a gap stay."""

    kind: str
    as_printed: bool = False

    def printed(self, name: str) -> pd.DataFrame:
        """A table of `data/<kind>`, every cell as text, so that printed digits are kept."""
        return pd.read_csv(
            home() / "data" / self.kind / f"{name}.csv", dtype=str, keep_default_na=False
        )

    @cached_property
    def claims(self) -> pd.DataFrame:
        return self.printed("claims").set_index("claim")

    @cached_property
    def repairs(self) -> pd.DataFrame:
        return self.printed("repairs").set_index("repair")

    def applies(self, repair: str) -> bool:
        return not (self.as_printed and self.repairs.at[repair, "printed"])

    def table(self, name: str) -> pd.DataFrame:
        """A table with its repairs. A repair's `cell` is table/row key/…/column."""
        table = self.printed(name)
        for repair, cell, printed, used in self.repairs[["cell", "printed", "used"]].itertuples():
            if cell.startswith(f"{name}/") and self.applies(repair):
                _, *keys, column = cell.split("/")
                rows = (table.iloc[:, : len(keys)] == keys).all(axis=1)
                table.loc[rows & (table[column] == printed), column] = used
        return table

    def tables(self, *names: str) -> dict[str, pd.DataFrame]:
        return {name: self.table(name) for name in names}
