"""`make data`, against a server on loopback."""

import functools
import hashlib
import http.server
import json
import shutil
import threading

import numpy as np
import pandas as pd
import pytest

from conftest import FIVE_PAPERS, ROOT, cli, read
from layoutlab import InputError, dynamic
from layoutlab.core.files import checksum_of_numbers
from layoutlab.planner.api.assembly import RECIPES
from layoutlab.planner.api.downloads import P17, assembled, download, sources
from layoutlab.review import studies


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        self.server.requests += 1


@pytest.fixture
def serve(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    servers = []

    def start(folder):
        handler = functools.partial(Quiet, directory=folder)
        servers.append(server := http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler))
        server.requests, server.url = 0, f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        return server

    yield start
    for server in servers:
        server.shutdown()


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
    assert studies.compute("rank", "tables")["result"] == studies.load("rank", "tables")["result"]
