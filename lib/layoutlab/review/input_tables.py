"""The manual's tables of input columns, made from the kinds' declarations."""

from layoutlab.planner.tables.declarations import Declaration, Entry, declaration_of
from layoutlab.review.verdict_tables import markdown_table

# Several kinds take these, so the manual lists their columns once, under this heading.
_SECTION_OF = {
    **dict.fromkeys(["flows", "routings", "demand", "costs"], "flows"),
    "closeness": "closeness",
    "apart": "gaps",
}
_HEADER = ["table", "column", "unit", "meaning", "if it is left out"]
_CALENDAR = "s_per_year"  # these settings stand in the section on units


def tables_of_kind(kind: str, manual: str = "") -> str:
    """A kind's tables and columns. `manual` is the path to input.md, from another page."""
    declared = declaration_of(kind)
    rows = []
    for name, table in declared.tables.items():
        if name in _SECTION_OF:
            link = f"[Its columns]({manual}#{_SECTION_OF[name]})."
            rows.append(_row(declared, table._replace(meaning=f"{table.meaning} {link}")))
        else:
            rows += _rows(declared, name)
    return markdown_table(_HEADER, rows)


def shared_tables(section: str) -> str:
    """The columns of the tables that several kinds take."""
    rows = []
    for name in [name for name, its_section in _SECTION_OF.items() if its_section == section]:
        declared = declaration_of("workshop" if name == "apart" else "dynamic")
        table, *columns = _rows(declared, name)
        rows += [[*table[:-1], ""], *columns]  # what follows without it depends on the kind
    return markdown_table(_HEADER, rows)


def _rows(declared: Declaration, table: str) -> list[list[str]]:
    entries = [declared.tables[table], *declared.columns(table).values()]
    return [_row(declared, entry) for entry in entries if not entry.column.endswith(_CALENDAR)]


def _row(declared: Declaration, entry: Entry) -> list[str]:
    names = ["", f"`{entry.column}`"] if entry.column else [f"**`{entry.table}`**", ""]
    unit = declared.full_unit(entry)
    if entry.choices:
        unit = ", ".join(f"`{choice}`" for choice in entry.choices)
    return [*names, unit, entry.meaning, entry.if_left_out]
