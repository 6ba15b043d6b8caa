"""Tables out, with names that stay text when a spreadsheet opens them."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def kept_as_text(cell: object) -> object:
    """CSV has no cell types, so a leading apostrophe is the only way to say 'not a formula'."""
    if isinstance(cell, str) and cell.startswith(FORMULA_STARTS):
        return f"'{cell}"
    return cell


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Write a table as a CSV file that Excel opens correctly."""
    safe = frame.map(kept_as_text).rename(columns=kept_as_text)
    text = safe.to_csv(index=False, lineterminator="\n")
    # Excel takes a file for UTF-8 only if it starts with the byte-order mark.
    encoding = "utf-8" if text.isascii() else "utf-8-sig"
    path.write_text(text, encoding=encoding, newline="\n")


def write_workbook(
    frames: Mapping[str, pd.DataFrame],
    path: Path,
    notes: Mapping[tuple[str, str], str] | None = None,
) -> None:
    """Write tables as the sheets of one workbook, with columns wide enough to read.

    `notes` has a comment for some headers and keys, by the table and the cell's text.
    """
    from openpyxl.comments import Comment

    with pd.ExcelWriter(path, engine="openpyxl") as writer:
        for name, frame in frames.items():
            frame.to_excel(writer, sheet_name=name, index=False, freeze_panes=(1, 0))
            sheet = writer.sheets[name]
            for column in sheet.columns:
                longest = max(len(str(cell.value or "")) for cell in column)
                sheet.column_dimensions[column[0].column_letter].width = min(longest, 40) + 3
                for cell in column:
                    if cell.value == "":
                        cell.value = None
                    elif isinstance(cell.value, str):
                        cell.data_type = "s"  # else a name that starts with = becomes a formula
                if column[0].value == "printed":  # else a spreadsheet drops its trailing zeros
                    sheet.column_dimensions[column[0].column_letter].number_format = "@"
                    for cell in column:
                        cell.number_format = "@"
            keys = sheet["A"][1:] if "key" in frame else ()
            for cell in (*sheet[1], *keys):
                if notes and (name, cell.value) in notes:
                    cell.comment = Comment(notes[name, cell.value], "layoutlab", 150, 300)
