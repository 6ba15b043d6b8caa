"""`make data`, against a server on loopback."""

import functools
import hashlib
import http.server
import threading

import numpy as np
import pytest

from layoutlab import InputError, dynamic
from layoutlab.dynamic import download


@pytest.fixture
def serve(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    servers = []

    def start(folder):
        handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
        servers.append(http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler))
        threading.Thread(target=servers[-1].serve_forever, daemon=True).start()
        return f"http://127.0.0.1:{servers[-1].server_port}"

    yield start
    for server in servers:
        server.shutdown()


@pytest.fixture
def invented(tmp_path):
    """A stand-in for P17, laid out as the upstream repository has it."""
    problem, folder = dynamic.example_stand_in("P17"), tmp_path / "site" / download.FOLDER
    folder.mkdir(parents=True)
    np.savetxt(folder / "input1.txt", [15, 5, *range(15), *problem.shift_costs], "%d")
    for period, flows in enumerate(problem.flows, start=1):
        np.savetxt(folder / f"data{period}.txt", np.r_[flows, problem.distance], "%d")
    return problem, folder


def test_a_download_becomes_the_instance(serve, invented, home, monkeypatch, tmp_path):
    problem, folder = invented
    checksums = {
        name: hashlib.sha256((folder / name).read_bytes()).hexdigest() for name in download.SHA256
    }
    monkeypatch.setattr(download, "SHA256", checksums)
    download.download(home / "data" / "external", serve(tmp_path / "site"))
    assert np.array_equal(dynamic.example("P17").flows, problem.flows)


def test_wrong_or_absent_files_leave_nothing(serve, invented, tmp_path):
    for site, cause in {tmp_path / "site": "checksum", invented[1]: "cannot download"}.items():
        with pytest.raises(InputError, match=cause):
            download.download(tmp_path / "external", serve(site))
    assert not list((tmp_path / "external").rglob("*.txt"))


def test_the_real_files_pass_their_checksums(serve, third_party, tmp_path):
    path = download.download(tmp_path, serve(third_party / "dynamic" / "upstream"))
    assert (
        path.read_text("utf-8").split()
        == (third_party / "dynamic" / "P17.txt").read_text("utf-8").split()
    )
