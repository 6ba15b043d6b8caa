"""The report and the explorers, in headless Chromium."""

import base64
import io
import json
import os
import re
import subprocess
import sys
import time
from functools import cache, partial
from urllib.parse import unquote

import nbformat
import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

from conftest import FIVE_PAPERS, read
from layoutlab.review.papers import PAPERS
from layoutlab.review.verdicts import FAILING, read_claims
from notebook_tools import code_of, opened, part_of, tagged

WORDS_A_MINUTE = 200


@pytest.fixture
def report(page, full_run):
    page.goto((full_run / "report" / "claims.html").as_uri())
    return page


def test_filters_and_search(report, full_run):
    claims, rows = read_claims(full_run / "claims.csv"), report.locator("#ledger tbody tr:visible")
    expect(rows).to_have_count(len(claims))
    report.select_option("#paper", "cells")
    report.select_option("#verdict", "contradicted")
    expect(rows).to_have_count(len(claims.query("paper == 'cells' and verdict == 'contradicted'")))
    report.fill("#search", "Table 6 M2 M4 M5")
    expect(rows).to_have_count(1)
    report.click("#board a[data-paper=''][data-verdict='improved']")
    expect(rows).to_have_count(len(claims.query("verdict == 'improved'")))
    report.click("#board a[data-paper='fuzzy'][data-role='arithmetic']")
    expect(rows).to_have_count(len(claims.query("paper == 'fuzzy' and role == 'arithmetic'")))


def test_every_claim_shows_its_id_and_links_to_its_row_on_the_papers_page(report, full_run):
    claims = read_claims(full_run / "claims.csv")
    links = report.locator("#ledger td:first-child a")
    assert links.all_inner_texts() == list(claims["claim"])
    assert len(set(links.evaluate_all("links => links.map(a => a.href)"))) == len(claims)
    links.filter(has_text="table5/M1–M4/information").click()
    expect(report.locator(":target")).to_contain_text("0.691")
    expect(report.locator(":target")).to_be_in_viewport()


def test_the_front_page_is_a_short_index(page, full_run):
    page.goto((full_run / "report" / "index.html").as_uri())
    expect(page.locator(".card")).to_have_count(len(PAPERS))
    assert page.evaluate("document.documentElement.scrollHeight") < 3000


@pytest.mark.parametrize(
    ("reader", "heading"),
    [("reviewer", "The reports"), ("teacher", "seven weeks"), ("researcher", "algorithm")],
)
def test_the_index_leads_each_reader_to_a_start_without_scrolling(page, full_run, reader, heading):
    page.goto((full_run / "report" / "index.html").as_uri())
    start = page.locator(f"#{reader} .first a")
    expect(start).to_be_in_viewport()
    start.click()
    expect(page.locator("h1, h2", has_text=heading).first).to_be_in_viewport()


def test_the_syllabus_leads_to_a_lesson_and_that_to_its_paper(page, full_run):
    page.goto((full_run / "report" / "syllabus.html").as_uri())
    page.click("main a:text('Grouping machines')")
    page.click("main a:text('The lesson on production cells')")
    assert page.url.endswith("/02_cells.html")


@pytest.mark.parametrize("kind", PAPERS)
def test_a_papers_page_has_its_parts_and_fits_a_printed_sheet(page, full_run, kind):
    page.goto((full_run / "report" / f"{kind}.html").as_uri())
    headings = page.locator("h2").all_inner_texts()
    assert (headings[0], headings[1][:10], headings[-1]) == ("Summary", "Finding 1:", "Appendix")
    text = page.inner_text("main")
    summary = text[text.index("The problem.") : text.index("Finding 1:")]
    for part in ("The method.", "claims.", "confirmed.", "not confirm.", "can check", "recommend."):
        assert part in summary
    assert "How much could we test?" in summary and "How much of that held?" in summary
    assert len(page.locator(".report").first.inner_text().split()) < 10 * WORDS_A_MINUTE
    assert "Pass mark" in text
    expect(page.locator(".notice")).to_have_count(0)
    assert "{" not in page.inner_text("main")
    expect(page.locator(".in-print")).to_be_hidden()
    as_printed(page)
    expect(page.locator("nav")).to_be_hidden()
    expect(page.locator(".in-print")).to_contain_text("contradicted")
    assert page.pdf(format="A4").startswith(b"%PDF")


def as_printed(page):
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 673, "height": 900})  # A4, less its margins


CUT_OFF = """[...document.querySelectorAll("main *")]
    .filter(one => one.checkVisibility() && one.getBoundingClientRect().right > 674)
    .map(one => one.textContent.slice(0, 60))"""


def test_no_page_loses_anything_at_the_margin_in_print(page, full_run):
    as_printed(page)
    for file in (full_run / "report").glob("*.html"):
        page.goto(file.as_uri())
        assert page.evaluate(CUT_OFF)[:3] == [], file.name


@pytest.mark.parametrize("number", ["409,324", "1,902,842", "64.43 %", "624,075", "−0.6566"])
def test_the_search_finds_a_number_as_the_reports_print_it(report, full_run, number):
    texts = [read(full_run / "report" / f"{kind}.html") for kind in ("cells", "rank")]
    assert any(number in " ".join(re.sub("<[^>]*>", "", text).split()) for text in texts)
    report.fill("#search", number)
    assert 0 < report.locator("#ledger tbody tr:visible").count() < 10


def test_a_filter_shows_all_that_fails_is_in_the_address_and_is_named_in_print(report, full_run):
    claims, rows = read_claims(full_run / "claims.csv"), report.locator("#ledger tbody tr:visible")
    failing = claims[claims["verdict"].isin(FAILING) & (claims["paper"] == "cells")]
    report.select_option("#verdict", "failing")
    report.select_option("#paper", "cells")
    expect(rows).to_have_count(len(failing))

    address = report.url
    report.click("#ledger tbody tr:visible a.code >> nth=0")
    report.go_back()
    expect(rows).to_have_count(len(failing))
    report.goto("data:,")
    report.goto(address)
    as_printed(report)
    expect(rows).to_have_count(len(failing))
    expect(report.locator("h1")).not_to_contain_text("Every claim")
    expect(report.locator("#filtered")).to_contain_text(f"{len(failing)} of {len(claims)} claims")


def test_a_number_leads_to_its_claim_and_on_to_its_code_and_its_solution(page, full_run):
    page.goto((full_run / "report" / "cells.html").as_uri())
    page.click(".report a:text('finding 1') >> nth=0")
    expect(page.locator("h2:has(:target)")).to_contain_text("Finding 1:")

    page.click(".report mark a:text('624,075')")
    expect(page.locator(":target")).to_contain_text("cost (Z1) of the displayed plan")
    page.click(":target a.code")
    expect(page.locator(":target")).to_contain_text("def _put_displayed_design")
    page.click(":target .calls a >> nth=0")
    expect(page.locator(":target")).to_contain_text("def operations_that_fit")
    page.go_back()
    page.go_back()
    expect(page.locator(":target")).to_be_in_viewport()

    address = page.locator("[id='least-cost'] a.solution").get_attribute("href")
    stored = json.loads(read(full_run / "report" / address))
    assert round(stored["solution"]["cost"]) == 297_309


def test_a_notebook_page_has_its_folded_code(page, full_run):
    page.goto((full_run / "report" / "04_rank.html").as_uri())
    folded = page.locator("details.folded", has_text="ledger.replicate()")
    folded.locator("summary").click()
    expect(folded.locator("pre")).to_be_visible()


def test_a_link_leads_to_the_cell_that_shows_the_claim(report):
    report.fill("#search", "best 5943")
    report.click("#ledger tbody tr:visible a.cell >> nth=0")
    expect(report.locator(":target")).to_contain_text("3819")
    expect(report.locator("math").first).to_be_visible()


def test_every_link_and_picture_resolves_at_phone_width(report, full_run):
    claims = read_claims(full_run / "claims.csv")
    for link in ("a.cell[href*='#']", "a.code"):
        expect(report.locator(f"#ledger {link}")).to_have_count(len(claims))
    report.set_viewport_size({"width": 375, "height": 700})
    for file in (full_run / "report").glob("*.html"):
        report.goto(file.as_uri())
        assert report.evaluate("[...document.images].every(image => image.naturalWidth)")
        assert report.evaluate("document.documentElement.scrollWidth") <= 375, file.name
        assert "$" not in "".join(report.locator(".prose").all_inner_texts())

    folder = full_run / "report"
    text_of = cache(lambda name: read(folder / name))
    for file in folder.rglob("*.html"):  # a page of code names `folder` as its base
        name = file.relative_to(folder).as_posix()
        for link in set(re.findall('<a [^>]*href="([^"]*)"', text_of(name))):
            target, _, anchor = unquote(link).partition("#")
            assert f'id="{anchor}"' in text_of(target or name) or not anchor, (name, link)


@pytest.fixture
def lab(tmp_path):
    """A JupyterLab on loopback that serves `tmp_path`, with settings of its own."""
    folders = {
        f"JUPYTER{name}_DIR": str(tmp_path / name)
        for name in ("_RUNTIME", "_CONFIG", "LAB_SETTINGS", "LAB_WORKSPACES")
    }
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--expose-app-in-browser",
        "--LabApp.extension_manager=readonly",
    ]
    options += [
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    environment = {k: v for k, v in os.environ.items() if k != "MPLBACKEND"} | folders
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options],
        cwd=tmp_path,
        env=environment,
        stderr=subprocess.DEVNULL,
    )
    try:
        deadline = time.monotonic() + 90
        while (
            not list(tmp_path.glob("_RUNTIME/jpserver-*-open.html")) and time.monotonic() < deadline
        ):
            time.sleep(0.2)
        info = json.loads(next(tmp_path.glob("_RUNTIME/jpserver-*.json")).read_text("utf-8"))
        yield f"{info['url']}lab/tree/explorer.ipynb?token={info['token']}"
    finally:
        server.terminate()
        server.wait()


def picture_below_the_title(cell):
    source = cell.locator("img").get_attribute("src")
    picture = imread(io.BytesIO(base64.b64decode(source.partition(",")[2])))
    return picture[len(picture) // 8 :]


def moves_of(cell):
    """Each menu goes to its next entry, and each slider to both its ends."""
    for menu in cell.locator("select").all():
        entry = menu.evaluate("menu => (menu.selectedIndex + 1) % menu.length")
        yield partial(menu.select_option, index=entry)
    for slider in cell.locator(".noUi-base").all():
        for share in (0.97, 0.03):
            # A slider ignores a click while its handle still glides from the last one.
            expect(cell.locator(".noUi-state-tap")).to_have_count(0)
            position = {"x": slider.bounding_box()["width"] * share, "y": 1}
            yield partial(slider.click, position=position)


CONTROLS = {"fuzzy": 4, "cells": 4, "dynamic": 2, "rank": 10, "workshop": 2}  # moves, by lesson


@pytest.mark.long
def test_every_control_changes_its_picture_in_jupyterlab(browser, lab, tmp_path):
    """One notebook holds all the explorers, with the cells that they need, to share a kernel."""
    cells = []
    for kind in FIVE_PAPERS:
        lesson = opened(PAPERS[kind].notebook)
        cells += [*code_of(part_of(lesson, 0)), *tagged(lesson, "explorer")]
    sources = [nbformat.v4.new_code_cell(cell.source) for cell in cells]
    explorers = nbformat.v4.new_notebook(cells=sources, metadata=lesson.metadata)
    nbformat.write(explorers, tmp_path / "explorer.ipynb")

    page = browser.new_page(viewport={"width": 1200, "height": 12_000})
    page.goto(lab)
    kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
    page.wait_for_function(f"{kernel}?.status === 'idle'", timeout=120_000)
    page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    with_controls = page.locator(".jp-CodeCell", has=page.locator(".widget-hbox"))
    expect(with_controls.locator("img")).to_have_count(len(FIVE_PAPERS), timeout=240_000)

    for cell, (kind, expected) in zip(with_controls.all(), CONTROLS.items()):
        moved = 0
        for move in moves_of(cell):
            source, before = cell.locator("img").get_attribute("src"), picture_below_the_title(cell)
            move()
            expect(cell.locator("img")).not_to_have_attribute("src", source, timeout=60_000)
            assert not np.array_equal(before, picture_below_the_title(cell)), (kind, moved)
            moved += 1
        assert moved == expected, kind
