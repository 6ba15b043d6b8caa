"""`layoutlab template supplied`: the folder of stand-ins, and the page that explains it."""

import os
import shutil
import tempfile
from pathlib import Path

from layoutlab.core.errors import InputError
from layoutlab.core.files import write_text
from layoutlab.core.paper import Paper
from layoutlab.core.phrases import counted
from layoutlab.review.papers import PAPERS
from layoutlab.review.supplied import GUIDE, LABEL, Supplement, supplements, write_stand_ins
from layoutlab.review.verdict_tables import markdown_table

INTRODUCTION = f"""# Data that our copies of the papers lack

Some printed results cannot be checked without data that are not in our copies. This folder has a
**{LABEL}** for each such file: invented numbers in the right format, marked with the word
"{LABEL}". Put the real numbers in their place, and then run:

    layoutlab reproduce -p supplied THIS_FOLDER --out build/supplied

You may leave anything out, or leave it as it is. A file that still has our numbers earns no
verdict, and the run tells you so. If one real table happens to equal ours, delete the word
"{LABEL}" from it.

If we do not get a printed value from your data, the verdict is "unresolved" and never
"contradicted". We cannot know that the data are exactly those which the authors used.

One .xlsx workbook may take the place of a folder or a CSV file, such as `fuzzy/6.xlsx`. The page
`docs/input.md` of layoutlab describes the formats."""


def write_template(folder: str | os.PathLike) -> Path:
    """Write every paper's stand-ins and the page about them into a new or empty folder."""
    folder = Path(folder)
    if folder.suffix.lower() in {".xlsx", ".csv"}:
        raise InputError(f"{folder}: the template for supplied data is a folder")
    is_taken = folder.exists() and (not folder.is_dir() or any(folder.iterdir()))
    if is_taken or folder.is_symlink():
        raise InputError(f"{folder}: already exists, and a template never overwrites")

    kinds = [kind for kind in PAPERS if supplements(kind)]
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, "supplied")
        for kind in kinds:
            write_stand_ins(kind, draft)
        sections = [INTRODUCTION, *map(_section, kinds)]
        write_text(draft / GUIDE, "\n\n".join(sections) + "\n")
        shutil.copytree(draft, folder, dirs_exist_ok=True)
    return folder


def _section(kind: str) -> str:
    """What can be supplied for one paper, and which claims that would settle."""
    paper = Paper(kind)
    rows = [
        [f"`{supplement.name}`", supplement.what, _claims_in_words(paper, supplement)]
        for supplement in supplements(kind)
    ]
    table = markdown_table(["Name", "What it is", "The claims that it would settle"], rows)
    heading = f"## {kind}: {paper.review['title']} ({PAPERS[kind].authors})"
    return f"{heading}\n\n{table}\n\n{paper.review['supplied']['guide'].strip()}"


def _claims_in_words(paper: Paper, supplement: Supplement) -> str:
    """How many claims there are, where the paper prints them, and how their ids begin."""
    claims = paper.claims.loc[paper.under(*supplement.claims)]
    places = dict.fromkeys(claims["where"].str.split("; ").explode())
    ids = ", ".join(f"`{group}`" for group in supplement.claims)
    return f"{counted(len(claims), 'claim')}, from {'; '.join(places)}. In the ledger: {ids}."
