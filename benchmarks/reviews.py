"""How well `layoutlab review` tells right papers from those with a slip. See docs/reviewing.md."""

import json
import math
import tempfile
import warnings
from collections import Counter

import numpy as np
import pandas as pd

import layoutlab
from layoutlab.review.studies import third_party

from . import invented_manuscripts as invented
from .harness import in_own_process, study, timed

PAGE = "reviewing.md"
SEEDS = range(100_000, 103_000)  # lower seeds served to develop the review, and are not counted
ACCUSING = ("contradicted", "improved")
PUBLIC_LAYOUTS = {
    "vC10Ra": ("vC10Ra.txt", "18520.82"),
    "AB20-ar03": ("AB20-ar03.txt", "5189.31"),
    "AB20-ar04": ("AB20-ar04.csv", "4861.35"),
    "SC35": ("SC35.csv", "3368.96"),
    "Du62": ("Du62.txt", "3605513.67"),
}
PERMUTATIONS = ("nug12", "nug15", "nug20", "nug30", "sko42", "tho30")


def reviewed(tables):
    with warnings.catch_warnings(action="ignore", category=layoutlab.InputWarning):
        return layoutlab.review_paper(tables, search=False).claims


def outcome_of(manuscript):
    """One word for what the review makes of an invented manuscript."""
    claims = reviewed(manuscript.tables)
    failing = claims[claims["verdict"] != "reproduced"]
    if failing["verdict"].isin(ACCUSING).any():
        return "accused"
    if failing.empty:
        return "passed"
    words = invented.NAMED_BY.get(manuscript.slip)
    return "named" if words and failing["note"].str.contains(words).all() else "doubted"


@study(page=PAGE)
def review_invented():
    counts = {}
    for manuscript in map(invented.invent, SEEDS):
        slip = "a digit" if manuscript.slip in invented.DIGIT_SLIPS else "a convention"
        counts.setdefault(slip if manuscript.slip else "none", Counter())[
            outcome_of(manuscript)
        ] += 1
    columns = {
        "passed": "every value reproduced",
        "named": "slip named",
        "doubted": "unresolved for another reason",
        "accused": "contradicted",
    }
    rows = [
        {"planted slip": slip, "manuscripts": counts[slip].total()}
        | {title: counts[slip][outcome] for outcome, title in columns.items()}
        for slip in ("none", "a convention", "a digit")
    ]
    return pd.DataFrame(rows)


def manuscript_about(kind, instance, solution, printed_cost):
    paper = [("kind", kind), ("title", instance), ("instance", instance)]
    claim = ("cost", "the file", "cost", printed_cost, "shown")
    return {
        "paper": invented.table(paper, "key", "value"),
        "claims": invented.table([claim], "claim", "where", "quantity", "printed", "solution"),
        "shown": solution,
    }


def public_layout(instance, decimals):
    """A public layout, turned or not as its file has it, and printed to so many decimals."""
    file, cost = PUBLIC_LAYOUTS[instance]
    path = third_party(f"blocks/layouts/{file}")
    if path.suffix == ".csv":
        rows = pd.read_csv(path, dtype={"name": str}).to_numpy(object).tolist()
    else:  # each row has the lower-left corner and the centre
        lines = [line.split()[:5] for line in path.read_text("ascii").splitlines() if line.strip()]
        rows = []
        for name, *numbers in lines[1 : int(lines[0][0]) + 1]:
            x, y, centre_x, centre_y = map(float, numbers)
            rows.append([name, x, y, 2 * (centre_x - x), 2 * (centre_y - y)])
    layout = invented.printed(rows, decimals, "x", "y", "length", "width")
    return manuscript_about("blocks", instance, layout, cost)


def public_permutation(instance):
    """The numbers of a .sln file, typed into a table just as the file lists them."""
    _, cost, *permutation = third_party(f"qaplib/{instance}.sln").read_text("ascii").split()
    columns = [f"location_{index + 1}" for index in range(len(permutation))]
    return manuscript_about("dynamic", instance, invented.table([permutation], *columns), cost)


def brans_flows():
    """The positive and negative flows of Brans, Vincke and Mareschal's six sites."""
    source = json.loads(third_party("rank/brans_1986.json").read_text("utf-8"))
    (instance,) = layoutlab.instances("rank").query("name.str.startswith('Brans')")["name"]
    names = layoutlab.read("rank", instance).names
    rows = []
    for flow in ("plus", "minus"):
        for name, value in zip(names, source[f"printed_phi_{flow}_sum"]):
            rows.append((f"{flow}/{name}", "the flows", f"{flow}/{name}", f"{value:.3f}"))
    paper = [("kind", "rank"), ("title", instance), ("instance", instance)]
    return {
        "paper": invented.table(paper, "key", "value"),
        "claims": invented.table(rows, "claim", "where", "quantity", "printed"),
    }


@study(page=PAGE)
def review_public():
    sources = {
        "5 block layouts, each rounded to 1, 2, 3 and 6 decimals": [
            public_layout(name, decimals) for name in PUBLIC_LAYOUTS for decimals in (1, 2, 3, 6)
        ],
        "6 permutations from QAPLIB": list(map(public_permutation, PERMUTATIONS)),
        "The flows of Brans, Vincke and Mareschal": [brans_flows()],
    }
    rows = []
    for name, manuscripts in sources.items():
        verdicts = Counter(pd.concat(map(reviewed, manuscripts))["verdict"])
        counts = {key: verdicts[key] for key in ("reproduced", "unresolved", "contradicted")}
        rows.append({"source": name, "values": verdicts.total(), **counts})
    return pd.DataFrame(rows)


def _review_thirty(kind):
    """Both kinds get a wrong cost, so that every explanation is tried."""
    rng = np.random.default_rng(0)
    draft = invented.blocks(rng, 30) if kind == "blocks" else invented.dynamic(rng, (5, 6))
    draft.values[""]["cost"] *= math.sqrt(1.5)
    tables = invented.manuscript_of(rng, draft).tables
    with tempfile.TemporaryDirectory() as out, warnings.catch_warnings(action="ignore"):
        return timed(lambda: layoutlab.review_paper(tables, out, search=False))[1]


@study(page=PAGE)
def review_speed():
    rows = []
    for kind in ("blocks", "dynamic"):
        seconds, megabytes = in_own_process(_review_thirty, kind)
        rows.append({"kind": kind, "seconds": seconds, "peak memory in MB": megabytes})
    return pd.DataFrame(rows)
