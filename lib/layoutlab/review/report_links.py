"""The links in a report's Markdown: from a number to its claim, and from there to the code.

The text is written once, with the links of the web page. `without_links` and
`with_links_into_the_repository` adapt it to a notebook and to the manual.
"""

import re

FURTHER_NUMBERS = "further-numbers"  # the part of the appendix for numbers that are no claims
# How a link starts if it leads to the same page, or to another file of the report's folder.
OWN_TARGETS = "#", "code/", "results/", "legend.html"

_ANY_OWN_TARGET = "|".join(map(re.escape, OWN_TARGETS))
_UNSAFE_IN_ANCHOR = re.compile(r"[^\w/.-]+", re.ASCII)
_OWN_LINK = re.compile(rf"\[([^\[\]]*)\]\((?:{_ANY_OWN_TARGET})[^)]*\)")
_ANCHOR_TAG = re.compile(r'<a id="[^"]*"></a>')
_CODE_TARGET = re.compile(r"\]\(code/([\w.]+)\.html#\w+\)")
_FINDING_HEADING = re.compile(r"^## (?=Finding (\d+):)", re.MULTILINE)
_FINDING_MENTION = re.compile(r"\b[Ff]inding (\d+)\b(?!:)")


class Quoted(str):
    """A value in a report's text, which remembers the anchor that explains it."""

    anchor: str

    @classmethod
    def of(cls, text: str, anchor: str) -> "Quoted":
        """A text that links to this anchor."""
        quoted = cls(text)
        quoted.anchor = anchor
        return quoted


def anchor_of(name: str) -> str:
    """The anchor for the id of a claim, a cause or a conclusion."""
    return _UNSAFE_IN_ANCHOR.sub("-", name)


def anchor_tag(anchor: str) -> str:
    """A target for links, which Markdown itself cannot write."""
    return f'<a id="{anchor}"></a>'


def claim_link(text: str, claim: str) -> str:
    """A text that links to a claim's row in the appendix."""
    return f"[{text}](#{anchor_of(claim)})"


def linked(value: object) -> object:
    """What a template prints for a value. Every number becomes a link."""
    if isinstance(value, Quoted):
        return f"[{value}](#{value.anchor})"
    if isinstance(value, int | float):
        return f"[{value}](#{FURTHER_NUMBERS})"
    return value


def code_address(place: str) -> str:
    """Where the report's folder shows the source of a function. See `places`."""
    module, _, function = place.partition(":")
    return f"code/{module}.html#{function}"


def code_name(place: str) -> str:
    """A function's short name, such as "claims._put_weights"."""
    return place.rpartition(".")[2].replace(":", ".")


def code_link(place: str) -> str:
    return f"[`{code_name(place)}`]({code_address(place)})"


def with_findings_linked(text: str) -> str:
    """Make each mention such as "finding 2" a link to that finding."""
    text = _FINDING_MENTION.sub(r"[\g<0>](#finding-\1)", text)
    return _FINDING_HEADING.sub("## " + anchor_tag(r"finding-\1"), text)


def without_links(text: str) -> str:
    """The text for a notebook, which has no appendix of the web page to link to."""
    return _ANCHOR_TAG.sub("", _OWN_LINK.sub(r"\1", text))


def with_links_into_the_repository(text: str) -> str:
    """The text for `docs/reports`, whose links lead to the repository's own files."""
    text = _CODE_TARGET.sub(lambda found: f"](../../lib/{found[1].replace('.', '/')}.py)", text)
    text = text.replace("](results/", "](../../data/recorded/")
    text = text.replace("](figures/", "](../../figures/")
    return text.replace("](legend.html)", "](../verdicts.md)")
