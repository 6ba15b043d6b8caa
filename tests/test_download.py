"""`make data`, against a server on loopback."""

import functools
import hashlib
import http.server
import shutil
import threading

import numpy as np
import pytest

from conftest import cli, read
from layoutlab import InputError, dynamic
from layoutlab.api.downloads import P17, download, sources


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


def upstream(site, row):
    path = site / row.repository / row.commit / row.path
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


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


def test_the_real_files_pass_their_checksums(serve, third_party, tmp_path):
    for row in sources().itertuples():
        shutil.copy(third_party / row.file, upstream(tmp_path / "site", row))
    ways = {"--mirror": tmp_path / "site", "--source": third_party / "dynamic" / "upstream"}
    for flag, folder in ways.items():
        done = cli("data", "--out", tmp_path / flag[2:], flag, serve(folder).url)
        assert done.returncode == 0, done.stderr
        fetched = read(tmp_path / flag[2:] / "P17.txt")
        assert fetched.split() == read(third_party / "dynamic" / "P17.txt").split()
    assert all((tmp_path / "mirror" / file).is_file() for file in sources()["file"])
