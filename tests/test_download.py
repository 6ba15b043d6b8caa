"""`make data` and downloads on first use, against a server on loopback."""

import functools
import hashlib
import http.server
import json
import re
import shutil
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pooch
import pytest

import layoutlab
from conftest import FIVE_PAPERS, ROOT, cli, read
from layoutlab import InputError, InputWarning, dynamic
from layoutlab.core.files import checksum_of_numbers, download_cache
from layoutlab.planner.api import transfers
from layoutlab.planner.api.assembly import RECIPES
from layoutlab.planner.api.downloads import P17, assembled, download, sources
from layoutlab.review import studies

TWO_ROOMS = "2 ratio Rectilinear 0  2 1 sparse  1 1 4  2 1 4  1 2 5"


class Quiet(http.server.SimpleHTTPRequestHandler):
    """Serves a folder, once it has acted out the server's list of mishaps, one for each request."""

    def do_GET(self):
        self.server.requests += 1
        mishap = self.server.mishaps.pop(0) if self.server.mishaps else None
        if mishap is None:
            super().do_GET()
        elif mishap == "stall":
            self.server.is_over.wait()
        elif mishap == "cut off":
            self.send_response(200)
            self.send_header("Content-Length", "1000")
            self.end_headers()
        else:
            status, retry_after = mishap
            self.send_response(status)
            self.send_header("Retry-After", retry_after)
            self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def serve(monkeypatch, tmp_path):
    """Starts a server, which then is the only one that a download asks."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("LAYOUTLAB_CACHE", str(tmp_path / "cache"))
    servers = []

    def start(folder, mishaps=()):
        handler = functools.partial(Quiet, directory=folder)
        servers.append(server := http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler))
        server.requests, server.url = 0, f"http://127.0.0.1:{server.server_port}"
        server.mishaps = list(mishaps)
        server.is_over = threading.Event()
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("LAYOUTLAB_MIRROR", server.url)
        monkeypatch.delenv("LAYOUTLAB_OFFLINE", raising=False)
        return server

    yield start
    for server in servers:
        server.is_over.set()
        server.shutdown()
        server.server_close()


@pytest.fixture
def pauses(monkeypatch):
    """The seconds that downloads would have waited. They do not wait."""
    seconds = []
    clock = SimpleNamespace(sleep=seconds.append, monotonic=time.monotonic)
    monkeypatch.setattr(transfers, "time", clock)
    return seconds


def upstream(site, row, path=None):
    target = site / row.repository / row.commit / (path or row.path)
    target.parent.mkdir(parents=True, exist_ok=True)
    return target


def as_its_sources_have_it(file, recipe):
    """The texts from which a file is assembled, laid out as the public ones are."""
    if recipe == "yang-kuo":
        table = pd.read_csv(file, index_col=0)
        scores = table.iloc[:, :6].to_numpy().tolist()
        return [
            f"class Test:\n layout = np.array({scores})\n targets = [np.nan, 1]\n"
            f" def test_output_layout(self):\n  check([0.8, 0.6], [row for row in rows])\n"
            f"  check({table['gra_grade'].tolist()})\n  check({table['gra_rank'].tolist()})"
        ]
    if recipe == "brans":
        data = json.loads(read(file))
        signs = [1 if direction == "max" else -1 for direction in data["direction"]]
        functions = ["ushape", "vshape", "vshape_2", "level", "usual", "gaussian"]
        return [
            f"class Test:\n matrix = np.array({data['matrix']})\n types = np.array({signs})\n"
            f" kwargs = dict(function={functions}, q={data['q']}, p={data['p']}, s={data['s']})\n"
            f" def test_indices(self):\n  output = np.array({data['printed_pi']})\n"
            f" def test_output(self):\n  check({data['printed_phi_plus_sum']})\n"
            f"  check({data['printed_phi_minus_sum']})\n"
            " def test_other(self):\n  matrix = np.array([[1, 2]])"
        ]
    problem = dynamic.read_file(file)
    flows, shift_costs = problem.flows.astype(int), problem.shift_costs.astype(int).tolist()
    if recipe == "problem library":
        by_period = dict(enumerate(flows.tolist(), start=1))
        tables = {"Flow": by_period, "Fixed_shifting_costs": [shift_costs] * 4}
        return [f"('A', [1] * 5, {tables})"]
    header = [problem.locations, problem.periods, *range(problem.locations), *shift_costs, "data"]
    periods = [[*flow.ravel(), *problem.distance.ravel()] for flow in flows]
    return [" ".join(map(str, words)) for words in (header, *periods)]


@pytest.fixture
def site(home, tmp_path):
    """Invented files at every listed path, with the list's checksums changed to theirs."""
    problem, table = dynamic.example_stand_in("P17"), sources()
    numbers = {"input1.txt": [15, 5, *range(15), *problem.shift_costs]}
    for period, flows in enumerate(problem.flows, start=1):
        numbers[f"data{period}.txt"] = np.r_[flows, problem.distance]
    for row in table.itertuples():
        path = upstream(tmp_path / "site", row)
        np.savetxt(path, numbers.get(row.file.removeprefix(P17), [row.Index]), "%d")
        if row.file == "blocks/O7.txt":
            path.write_text(TWO_ROOMS, encoding="utf-8")
        table.at[row.Index, "sha256"] = hashlib.sha256(path.read_bytes()).hexdigest()
    table.to_csv(home / "data" / "sources.csv", index=False)
    p17 = assembled().query("file == 'dynamic/P17.txt'")
    matrices = [problem.shift_costs, problem.distance.ravel(), problem.flows.ravel()]
    p17["sha256"] = checksum_of_numbers(" ".join(map(str, [15, 5, *np.concatenate(matrices)])))
    p17.to_csv(home / "data" / "assembled.csv", index=False)
    return tmp_path / "site"


def test_every_file_comes_once_and_p17_becomes_the_instance(serve, site, home):
    server, folder = serve(site), home / "data" / "external"
    list(download(folder, server.url))
    assert all((folder / file).is_file() for file in sources()["file"])
    assert np.array_equal(dynamic.example("P17").flows, dynamic.example_stand_in("P17").flows)
    (folder / "qaplib" / "nug12.dat").write_text("damaged", encoding="utf-8")
    list(download(folder, server.url))
    assert server.requests == len(sources()) + 1
    assert read(folder / "qaplib" / "nug12.dat") != "damaged"


def test_a_wrong_or_absent_file_leaves_nothing_and_stops_no_other(serve, site, tmp_path):
    first, *_, last = sources().itertuples()
    upstream(site, first).write_text("other", encoding="utf-8")
    with pytest.raises(InputError, match=r"1 file not fetched.*fails its checksum"):
        list(download(tmp_path / "a", serve(site).url))
    assert not (tmp_path / "a" / first.file).exists()
    assert (tmp_path / "a" / last.file).exists()
    upstream(site, first).unlink()
    with pytest.raises(InputError, match="cannot download"):
        list(download(tmp_path / "a", serve(site).url))


def test_a_name_is_fetched_once_into_the_cache_as_an_ordinary_file(serve, site, tmp_path):
    server = serve(site)
    for _ in range(2):
        assert layoutlab.read("blocks", "O7").floor == (2, 1)
    assert server.requests == 1
    cached = tmp_path / "cache" / "blocks" / "O7.txt"
    ordinary = tmp_path / "ordinary.txt"
    ordinary.touch()
    assert cached.stat().st_mode == ordinary.stat().st_mode
    assert studies.third_party("blocks/O7.txt") == cached

    cached.write_text("damaged", encoding="utf-8")
    layoutlab.read("blocks", "O7")
    assert read(cached) == TWO_ROOMS
    assert list(cached.parent.iterdir()) == [cached]


def test_the_default_cache_is_the_users(monkeypatch):
    monkeypatch.delenv("LAYOUTLAB_CACHE")
    assert download_cache() == pooch.os_cache("layoutlab")  # neither call touches the folder


@pytest.mark.parametrize("folder_name", ["mine", "home/data/external"])
def test_a_whole_copy_on_this_machine_comes_first(serve, site, tmp_path, monkeypatch, folder_name):
    server = serve(site)
    monkeypatch.setenv("LAYOUTLAB_DATA", str(tmp_path / "mine"))
    copy = tmp_path / folder_name / "blocks" / "O7.txt"
    copy.parent.mkdir(parents=True)
    copy.write_text(TWO_ROOMS, encoding="utf-8")
    layoutlab.read("blocks", "O7")
    assert server.requests == 0

    edited = TWO_ROOMS.replace("2 1 sparse", "3 1 sparse")
    copy.write_text(edited, encoding="utf-8")
    with pytest.warns(InputWarning, match="fails its checksum, so it is not used"):
        assert layoutlab.read("blocks", "O7").floor == (2, 1)
    assert read(copy) == edited


@pytest.mark.parametrize(("kind", "name", "count"), [("blocks", "O7", 1), ("dynamic", "P17", 6)])
def test_offline_the_message_says_how_to_fetch_by_hand(serve, site, monkeypatch, kind, name, count):
    server = serve(site)
    monkeypatch.setenv("LAYOUTLAB_OFFLINE", "1")
    with pytest.raises(InputError, match="cannot download") as refusal:
        layoutlab.read(kind, name)
    steps = re.findall(r"  (http\S+)\n    as (.+)", str(refusal.value))
    assert len(steps) == count
    for address, place in steps:
        Path(place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(site / address.removeprefix(f"{server.url}/"), place)
    layoutlab.read(kind, name)
    assert server.requests == 0


def test_a_busy_server_is_asked_again(serve, site, pauses):
    server = serve(site, ["cut off", (503, ""), (429, "7")])
    layoutlab.read("blocks", "O7")
    assert server.requests == 4
    assert pauses == [1, 1, 7]


@pytest.mark.parametrize(
    ("mishap", "requests", "cause"),
    [
        ((429, ""), 4, "stays busy"),
        ((503, "3600"), 1, "stays busy"),
        ("cut off", 2, "the connection to the server failed"),
        ("stall", 2, "does not answer in time"),
    ],
)
def test_an_unavailable_server_stops_all_downloads(
    serve, tmp_path, pauses, monkeypatch, mishap, requests, cause
):
    if mishap == "stall":
        monkeypatch.setattr(transfers, "PATIENCE", 0.2)
    server = serve(tmp_path, [mishap] * 10)
    with pytest.raises(InputError, match=f"{cause}.*We stopped there"):
        list(download(tmp_path / "a"))
    assert server.requests <= requests
    assert len(pauses) == requests - 1
    assert not (tmp_path / "a").exists()


def test_a_transfer_has_a_deadline(serve, site, pauses, monkeypatch):
    serve(site)
    monkeypatch.setattr(transfers, "LONGEST_TRANSFER", -1)
    with pytest.raises(InputError, match="does not answer in time"):
        layoutlab.read("blocks", "O7")


def test_a_sweep_stops_at_the_first_instance_that_cannot_be_fetched(serve, tmp_path, home, pauses):
    server = serve(tmp_path, [(503, "")] * 20)
    with pytest.raises(InputError, match="stays busy"):
        layoutlab.sweep("blocks", {"a": "O7", "b": "O8"}, settings={"effort": [1, 2]})
    assert server.requests == 4


def test_a_cache_that_cannot_be_written_is_named(serve, site, tmp_path):
    serve(site)
    (tmp_path / "cache").touch()
    with pytest.raises(InputError, match=r"cannot be written.*LAYOUTLAB_CACHE"):
        layoutlab.read("blocks", "O7")


def test_a_damaged_source_gives_no_assembled_file(serve, home, tmp_path):
    sources().head(0).to_csv(home / "data" / "sources.csv", index=False)
    for row in assembled().itertuples():
        for path in row.path.split():
            upstream(tmp_path / "site", row, path).write_text("2 1 [", encoding="utf-8")
    with pytest.raises(InputError, match=f"{len(assembled())} files not fetched.*its checksum"):
        list(download(tmp_path / "a", serve(tmp_path / "site").url))
    assert not list((tmp_path / "a").rglob("*.*"))


def test_every_file_that_a_study_reads_can_be_fetched():
    listed = {*sources()["file"], *assembled()["file"]}
    for kind in FIVE_PAPERS:
        for study in studies.studies(kind).values():
            assert set(study.files) <= listed
    assert set(assembled()["recipe"]) == set(RECIPES)
    assert f"{len(listed)} public benchmark files" in read(ROOT / "docs" / "reproducing.md")


def test_the_real_files_pass_their_checksums(serve, third_party, tmp_path, monkeypatch):
    for row in assembled().itertuples():
        texts = as_its_sources_have_it(third_party(row.file), row.recipe)
        for path, text in zip(row.path.split(), texts, strict=True):
            upstream(tmp_path / "site", row, path).write_text(text, encoding="utf-8")
    for row in sources().itertuples():
        shutil.copy(third_party(row.file), upstream(tmp_path / "site", row))

    p17_repository = third_party(f"{P17}input1.txt").parents[3]
    for flag, folder in {"--mirror": tmp_path / "site", "--source": p17_repository}.items():
        done = cli("data", "--out", tmp_path / flag[2:], flag, serve(folder).url)
        assert done.returncode == 0, done.stderr
        for place in ("P17.txt", "dynamic/P17.txt"):
            fetched = read(tmp_path / flag[2:] / place)
            assert fetched.split() == read(third_party("dynamic/P17.txt")).split()
    for file in [*sources()["file"], *assembled()["file"]]:
        assert (tmp_path / "mirror" / file).is_file()

    monkeypatch.setenv("LAYOUTLAB_DATA", str(tmp_path / "mirror"))
    for name in ("Brans1986", "YangKuo2003"):  # as assembled, the files are spelt differently
        assert layoutlab.read("rank", name).values.shape[1] == 6
    assert studies.compute("rank", "tables")["result"] == studies.load("rank", "tables")["result"]
