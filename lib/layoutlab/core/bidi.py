"""Names in scripts that run from right to left, such as Persian and Hebrew."""

import html
import re
import unicodedata
from collections.abc import Iterable

# As a pattern: a letter of such a script, or a control character that turns the text after it.
RIGHT_TO_LEFT = r"[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u200f\u202b\u202e\u2067]"


def has_right_to_left(text: str) -> bool:
    return re.search(RIGHT_TO_LEFT, text) is not None


def _starts_right_to_left(text: str) -> bool:
    directions = map(unicodedata.bidirectional, text)
    return next((one for one in directions if one in ("L", "R", "AL")), "L") != "L"


def isolated(name: str) -> str:
    """A name for a picture, where each line runs in the direction of the name's first letter.

    Left alone, a line of a Persian name that begins with a Latin word would have its parts in the
    wrong order. And the name would draw the words and numbers around it into its own direction.
    """
    if not has_right_to_left(name):
        return name
    start = "\N{RIGHT-TO-LEFT EMBEDDING}"
    if not _starts_right_to_left(name):
        start = "\N{LEFT-TO-RIGHT EMBEDDING}"
    end = "\N{POP DIRECTIONAL FORMATTING}"
    mark = "\N{LEFT-TO-RIGHT MARK}"
    return "\n".join(f"{mark}{start}{line}{end}{mark}" for line in name.split("\n"))


def as_html_text(sentence: str, names: Iterable[str]) -> str:
    """Escape a sentence as HTML, in which each right-to-left name is a unit of its own.

    Else a browser would take the commas, numbers and names around it for a part of that name, and
    lay them out from right to left too. Only the `names` can tell that a name ends in "CNC 2".
    """
    if not has_right_to_left(sentence):
        return html.escape(sentence)
    present = [name for name in set(names) if name in sentence and has_right_to_left(name)]
    longest_first = sorted(present, key=len, reverse=True)
    patterns = [rf"(?<!\w){re.escape(name)}(?!\w)" for name in longest_first]
    patterns.append(rf"{RIGHT_TO_LEFT}+(?:[ \u200c]+{RIGHT_TO_LEFT}+)*")  # any other such words
    pieces = [html.escape(piece) for piece in re.split(f"({'|'.join(patterns)})", sentence)]
    pieces[1::2] = [f"<bdi>{name}</bdi>" for name in pieces[1::2]]
    return "".join(pieces)
