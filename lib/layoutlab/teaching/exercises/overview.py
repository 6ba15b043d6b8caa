"""The exercises of the overview."""

from layoutlab.core.files import recorded
from layoutlab.review.verdicts import load_claims
from layoutlab.teaching.exercises.checks import Name, Number, SameMembers


def discrepancies() -> Number:
    """How many different causes lie behind the contradicted claims of the cells paper?"""
    contradicted = load_claims(["cells"], recorded()).query("verdict == 'contradicted'")
    return Number(
        contradicted["cause"].nunique(),
        hint="Keep the contradicted rows of the cells paper, and look at the column `cause`.",
        mistakes={len(contradicted): "That counts rows. Several rows can share one cause."},
    )


def most_used_repair() -> Name:
    """Which repair do the most claims need?"""
    repairs_by_claim = load_claims(results=recorded())["repairs"].str.split()
    uses = repairs_by_claim.explode().value_counts()
    return Name(
        str(uses.idxmax()),
        choices=sorted(uses.index),
        hint="One row of the column `repairs` can name several. Split them, and then count.",
    )


def evidence() -> SameMembers:
    """Which entries of the column `evidence` do the claims with the verdict "improved" have?"""
    improved = load_claims(results=recorded()).query("verdict == 'improved'")
    return SameMembers(
        set(improved["evidence"]),
        hint="Keep the rows whose verdict is `improved`, and take the column `evidence`.",
        mistakes=[(set(improved["claim"]), "Those are the claims. Give their `evidence`.")],
    )


EXERCISES = [discrepancies, most_used_repair, evidence]
REMARKS = {
    1: "Counting rows would overstate how much is wrong with that paper.",
}
