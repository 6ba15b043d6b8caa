"""The manual's examples run, and its links lead somewhere."""

import re
import shlex

import pytest

from conftest import FIVE_PAPERS, ROOT, read
from layoutlab.cli import main
from layoutlab.planner.api.kinds import KINDS
from layoutlab.review.papers import PAPERS

PAGES = [
    ROOT / "README.md",
    ROOT / "CHANGELOG.md",
    ROOT / "notebooks" / "syllabus.md",
    *sorted(ROOT.glob("docs/**/*.md")),
    *sorted(ROOT.glob("data/*/README.md")),
]
WITH_EXAMPLES = ("api", "input", "checking", "reviewing", "comparing", "architecture")


def blocks(page, language):
    return re.findall(f"(?s)```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    ["README.md", *(f"docs/{name}.md" for name in WITH_EXAMPLES)],
)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in "".join(blocks(page, "sh")).splitlines():
        if re.match("layoutlab (template|solve|export|check|review) ", line):
            assert main(shlex.split(line, comments=True)[1:]) == 0
    examples = blocks(page, "python")
    assert examples
    exec("\n".join(examples), {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_resolve(page):
    for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8")):
        assert (page.parent / link).exists(), link


def test_every_parameter_and_option_is_documented():
    papers = {kind: PAPERS[kind] for kind in FIVE_PAPERS}
    for page, kinds, names in (("reproducing", papers, "parameters"), ("api", KINDS, "options")):
        text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
        assert [
            n
            for kind in kinds.values()
            if kind.name != "plant"
            for n in getattr(kind, names)
            if f"`{n}`" not in text
        ] == []


def test_the_readmes_gains_are_those_of_the_benchmarks():
    def rows(study, start):
        table = read(ROOT / "docs" / "benchmarks.md").split(f"<!-- {study} -->")[1].split("<!--")[0]
        return [line.split(" | ") for line in table.splitlines() if line.startswith(f"| {start}")]

    ((_, ours, papers, _),) = rows("dynamic_hypervolume", "P17")
    slow, _, fast = (float(row[1]) for row in rows("cells_models", "the example"))
    readme = read(ROOT / "README.md")
    assert f"| {float(papers):.0f} % | {float(ours):.0f} % |" in readme
    assert f"| {slow:.1f} seconds | {fast:.1f} seconds |" in readme
