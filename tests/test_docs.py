"""The manual's examples run, and its links lead somewhere."""

import re
import shlex

import pytest

from conftest import ROOT
from layoutlab.api.kinds import KINDS
from layoutlab.cli import main

PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("docs/**/*.md")),
    *sorted(ROOT.glob("data/*/README.md")),
]


def blocks(page, language):
    return re.findall(f"(?s)```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"))


@pytest.mark.slow
@pytest.mark.parametrize("page", ["README.md", "docs/api.md", "docs/input.md", "docs/checking.md"])
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in "".join(blocks(page, "sh")).splitlines():
        if re.match("layoutlab (template|solve|export|check) ", line):
            assert main(shlex.split(line, comments=True)[1:]) == 0
    examples = blocks(page, "python")
    assert examples
    exec("\n".join(examples), {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_resolve(page):
    for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8")):
        assert (page.parent / link).exists(), link


def test_every_parameter_and_option_is_documented():
    for page, names in {"reproducing": "parameters", "api": "options"}.items():
        text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
        assert [
            n for kind in KINDS.values() for n in getattr(kind, names) if f"`{n}`" not in text
        ] == []
