"""plan.html says only what is so, and can be read: from right to left, on a phone and on A4."""

import re
from itertools import combinations, pairwise, permutations

import ezdxf
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgb
from matplotlib.text import Text
from matplotlib.textpath import TextPath

import layoutlab
from conftest import read, tables_of
from layoutlab import plant
from layoutlab.core import style
from layoutlab.planner.plant.io.moves import steps_to
from layoutlab.planner.plant.labels import cell_colours, key_lines
from layoutlab.planner.plant.plots import plot_for_print
from layoutlab.planner.plant.problem import Machine

pytestmark = [pytest.mark.xdist_group("plant"), pytest.mark.slow]

LATHE = "دستگاه تراش CNC شماره 2"
OVEN = "کوره عملیات"
LINE_A = "Horizontal machining centre with a pallet changer, line A"
LINE_B = LINE_A.replace("line A", "line B")
UNBROKEN = "<img/src=x>" + 90 * "W"
A4 = 680  # pixels, without the margins


def shop():
    """Eight cells of two machines. The oven and its dryer are fixed, and stand too near."""
    names = [LATHE, OVEN, "dryer", LINE_A, LINE_B, UNBROKEN, *(f"grinder {n}" for n in range(10))]
    places = [(4 + 14 * (index % 4), 3 + 8 * (index // 4)) for index in range(16)]
    places[2] = (21.2, 3)
    machines = pd.DataFrame(places, columns=["x", "y"]).assign(name=names, length=3, width=2)
    machines["shift_cost"] = [100.4, None, None, *[100.4] * 13]
    steps = []
    for part in range(8):
        steps += [(f"part {part}", 1, names[part]), (f"part {part}", 2, names[15 - part])]
    routings = pd.DataFrame(steps, columns=["part", "step", "machine"])
    return {
        "machines": machines,
        "routings": routings,
        "demand": pd.DataFrame({"part": routings["part"].unique(), "loads": 1001}),
        "apart": pd.DataFrame({"a": [LATHE], "b": [OVEN], "distance": [5]}),
    } | tables_of(
        doors="name,x,y|درب ورود,0,15.5",
        settings="key,value|floor_length,60|floor_width,34|cost_per_metre,0.037|max_moves,2",
    )


@pytest.fixture(scope="module")
def answer():
    return layoutlab.solve("plant", shop(), effort=0.2, progress=False)


@pytest.fixture(scope="module")
def out(answer, tmp_path_factory):
    folder = tmp_path_factory.mktemp("plan")
    answer.save(folder)
    return folder


@pytest.fixture
def page(browser, out):
    page = browser.new_page(viewport={"width": 1000, "height": 800})
    page.goto((out / "plan.html").as_uri())
    yield page
    page.close()


WHERE_ARE_WORDS = """(element, words) => {
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    const nodes = [];
    while (walker.nextNode()) nodes.push(walker.currentNode);
    return words.map(word => {
        const node = nodes.find(one => one.data.includes(word));
        const range = document.createRange();
        range.setStart(node, node.data.indexOf(word));
        range.setEnd(node, node.data.indexOf(word) + word.length);
        return range.getBoundingClientRect().x;
    });
}"""


@pytest.mark.long
def test_a_persian_name_reads_from_the_right_within_a_line_that_reads_from_the_left(page):
    lathe = ["2", "شماره", "CNC", "تراش", "دستگاه"]
    sentence = ["apart", *lathe, " and ", "عملیات", "کوره", ", ", "5", " m"]
    for element, from_left_to_right in (
        (page.locator("li", has_text="kept apart:"), sentence),
        (page.locator("#moves td", has_text=LATHE).first, lathe),
        (page.locator(".key bdi", has_text=LATHE), lathe),
    ):
        places = element.evaluate(WHERE_ARE_WORDS, from_left_to_right)
        assert all(left < right for left, right in pairwise(places))


def test_jupyter_shows_such_a_name_as_a_unit_too(answer):
    record = answer.json | {"input": {"warnings": [f"{LATHE}, {OVEN}, <b>"]}}
    shown = layoutlab.Answer("plant", answer.problem, record)._repr_html_()
    assert f"<bdi>{LATHE}</bdi>, <bdi>{OVEN}</bdi>, &lt;b&gt;" in shown


def middle_of_the_dots(text):
    """Where the colon of a text is drawn, from 0 at its left end to 1 at its right end."""
    with_colon = TextPath((0, 0), text, size=10)
    dots = TextPath((0, 0), ":", size=10).to_polygons()[0]
    lefts = [
        shape[:, 0].min()
        for shape in with_colon.to_polygons()
        if shape.shape == dots.shape and np.allclose(shape - shape[0], dots - dots[0], atol=0.01)
    ]
    return lefts[0] / with_colon.get_extents().x1


def test_a_picture_keeps_the_direction_of_a_name_on_every_line():
    _, ax = plt.subplots(figsize=(1, 1))
    style.box(ax, 0, 0, 1, 1, "םםםםםםםםם CNC: םםםםםםם")
    ax.figure.canvas.draw()
    first_line, second_line = ax.texts[0].get_text().splitlines()
    plt.close("all")
    assert "CNC" not in first_line
    assert middle_of_the_dots(second_line) > 0.55  # CNC comes first, and so stands at the right
    assert middle_of_the_dots(key_lines({"םםםםםםםםם": 1}, inches=7)[0]) < 0.3


def test_the_drawing_has_a_font_with_persian_letters(out):
    document = ezdxf.readfile(out / "plan.dxf")
    (text,) = [text for text in document.modelspace().query("TEXT") if text.dxf.text == LATHE]
    assert document.styles.get(text.dxf.style).dxf.font == "arial.ttf"


@pytest.mark.parametrize(("media", "width"), [("screen", 390), ("screen", 830), ("print", A4)])
def test_nothing_is_wider_than_the_phone_or_the_paper(page, media, width):
    page.emulate_media(media=media)
    page.set_viewport_size({"width": width, "height": 800})
    rights = page.locator("body *").evaluate_all(
        "all => all.map(e => e.getBoundingClientRect().right)"
    )
    assert max(rights) <= width
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_every_label_prints_at_six_points_or_more(answer, page):
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4, "height": 1000})
    picture = page.locator("img").first.bounding_box()
    figure = plot_for_print(answer.problem, answer.json["candidates"][0], "After", answer.json)
    figure.canvas.draw()
    plt.close(figure)
    scale = picture["width"] / 96 / figure.get_figwidth()
    sizes = [text.get_fontsize() for text in figure.findobj(Text) if text.get_text()]
    assert len(figure.axes[0].texts) >= 16
    assert scale * min(sizes) >= 5.99
    assert b"/MediaBox [0 0 59" in page.pdf(prefer_css_page_size=True)  # A4 is 595 points wide


def test_the_key_and_the_move_list_share_their_numbers_and_whole_names(answer, page):
    key = dict(entry.split(":\n") for entry in page.locator(".key li").all_inner_texts())
    assert (key["4"], key["5"], key["6"]) == (LINE_A, LINE_B, UNBROKEN)
    in_picture = answer.figure().legends[0].get_title().get_text()
    assert f"4: {LINE_A}" in in_picture and f"5: {LINE_B}" in in_picture
    rows = page.locator("#moves tbody tr:not(.total)").all_inner_texts()
    assert len(rows) == len(answer.json["moves"]) > 5
    for row in rows:
        _, name, number = re.split(r"\s*\t\s*", row)[:3]
        assert answer.problem.names[int(number) - 1] == name


def test_few_moves_has_a_list_of_its_own(answer, page, out):
    (plan,) = [plan for plan in answer.json["candidates"][1:] if plan["name"] == "few moves"]
    names = [move["name"] for move in plan["moves"]]
    assert len(names) == 2
    assert page.locator("#few-moves-list .name").all_inner_texts() == names
    assert list(pd.read_csv(out / "few_moves.csv")["name"]) == names
    assert "200.80" in page.inner_text("#few-moves-list .total")


def test_no_two_cells_share_a_colour(answer):
    ax = plant.plot_plan(answer.problem, answer.json["today"], "Today", answer.json["cells"])
    plt.close("all")
    colour_at = {tuple(patch.get_xy()): patch.get_facecolor() for patch in ax.patches}
    corner_of = {machine.name: machine.corner for machine in answer.problem.machines}
    colours = [{colour_at[corner_of[n]] for n in cell["machines"]} for cell in answer.json["cells"]]
    assert [len(of_cell) for of_cell in colours] == [1] * 8
    assert len(set().union(*colours)) == 8

    cells = [{"name": f"cell {number}", "machines": []} for number in range(13)]
    twelve = [to_rgb(colour) for colour in cell_colours(cells[:12]).values()]
    assert min(np.linalg.norm(np.subtract(*pair)) for pair in combinations(twelve, 2)) > 0.2
    assert cell_colours(cells) == {}


def test_before_has_no_aisle_that_the_plant_lacks(answer):
    before, after = answer.figure().axes
    assert len(before.patches) == 1 + 16
    assert len(after.patches) > 1 + 16


def test_fixed_machines_that_stand_too_near_are_not_said_to_keep_the_clearance(out):
    text = re.sub("<.*?>", "", read(out / "plan.html"))
    assert "at least 1 m apart" not in text
    assert f"unless both are fixed: {OVEN} and dryer are 0.2 m apart" in text


@pytest.mark.parametrize(
    ("before", "after", "sentence"),
    [
        (129297.6, 50959.4, "from 129,298 to 50,959 a year, which saves 78,339"),
        (150.4, 20.254, "from 150 to 20.25 a year, which saves 129.75"),
        (100.4, 100.1, "does not fall: it goes from 100 to 100 a year."),
    ],
)
def test_the_rounded_amounts_add_up(answer, before, after, sentence):
    best, *others = answer.json["candidates"]
    record = answer.json | {
        "today": answer.json["today"] | {"handling_cost": before},
        "candidates": [best | {"handling_cost": after, "yearly_saving": before - after}, *others],
    }
    assert sentence in plant.findings(record)["recommendation"]
    row = plant.to_tables(record)["candidates"].iloc[0]
    assert row["handling a year"] + row["saving a year"] == round(before)


def test_only_a_machine_in_a_circle_is_set_aside():
    """Machines of two sizes in a row take every possible order, one metre further along."""
    lengths = [1, 1, 2, 1, 2]
    starts = np.cumsum([0.0, *lengths[:-1]])
    machines = [Machine(f"M{n}", lengths[n], 1, (starts[n], 0)) for n in range(5)]
    no_loads = np.zeros((1, 5))
    problem = plant.Problem((9, 1), tuple(machines), (), np.zeros((1, 5, 5)), no_loads, no_loads)
    circles = 0
    for order in permutations(range(5)):
        layout = problem.today
        layout[order, 0] = np.cumsum([1, *np.take(lengths, order[:-1])])
        old = [set(range(int(x), int(x + length))) for x, _, length, _ in problem.today]
        new = [set(range(int(x), int(x + length))) for x, _, length, _ in layout]
        waits = nx.DiGraph([(a, b) for a, b in permutations(range(5), 2) if new[a] & old[b]])
        waits.add_nodes_from(range(5))
        for machine, set_aside in steps_to(problem, layout):
            in_a_circle = {one for circle in nx.simple_cycles(waits) for one in circle}
            assert set(set_aside) <= in_a_circle
            circles += len(set_aside)
            for gone in (machine, *set_aside):
                waits.remove_edges_from(list(waits.in_edges(gone)))
            assert not waits.out_degree(machine)
    assert circles > 20


@pytest.mark.parametrize(
    ("key", "words"), [("interrupted", "it was interrupted"), ("cut_short", "by the time limit")]
)
def test_the_page_says_that_a_search_was_cut_short(key, words, out, tmp_path):
    assert "cut short" not in read(out / "plan.html")
    tables = tables_of(
        machines="name,length,width,x,y|saw,2,2,1,1|mill,2,2,6,1",
        flows="from,to,flow|saw,mill,5|gate,saw,5",
        doors="name,x,y|gate,0,4",
        settings="key,value|floor_length,9|floor_width,5",
    )
    answer = layoutlab.solve("plant", tables, effort=0.001, progress=False)
    plant.hand_over(answer.problem, answer.json | {key: True}, tmp_path)
    assert re.search(f"cut short.* {words}", read(tmp_path / "plan.html"))
