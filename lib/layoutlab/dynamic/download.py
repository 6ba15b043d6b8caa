"""Fetches P17, which has no stated licence and so is not shipped."""

from pathlib import Path

import numpy as np
import pooch

from ..errors import InputError
from ..files import write_text
from .problem import grid_distance

SOURCE = (
    "https://raw.githubusercontent.com/apanqasem/DFLP/aeeadeb2e5ee06721fad6477071fe93bb0ae5a42/"
)
FOLDER = "data/d15l5/set1/"
SHA256 = {
    "input1.txt": "f5d551ae76eaf33c6c4d2f8baba9a9e3c43cc7dad8cf676ff68246e9f880dbf4",
    "data1.txt": "53d8eab2bd4478b4e0bf68adf89b411fec26323d43999478cce8db90ae1f60a3",
    "data2.txt": "4d2a13b763af08ab118878ba7b3565e92bf6b3917f1030feaeacf666fcb454c6",
    "data3.txt": "fb23d88104579ec72cf0a04e1207d77f473e4fb8ef90a668cc3b086d75e1d88a",
    "data4.txt": "b6663bb5fd24aea35114fcf9b6d7954606835e200c6e55c0f1f111c4d947f414",
    "data5.txt": "54597cf4132a8632b81106b2bb0f416b07115021c38818e2c27ab1c3978b6ec0",
}


def download(folder: Path, source: str = SOURCE) -> Path:
    """Fetch and check the upstream files, and write them as one benchmark text file."""
    store = pooch.create(folder / "upstream", f"{source.rstrip('/')}/{FOLDER}", registry=SHA256)
    try:
        header, *periods = (Path(store.fetch(name)).read_text("ascii").split() for name in SHA256)
    except ValueError as error:
        raise InputError(f"P17 from {source} fails its checksum: {error}") from None
    except OSError as error:
        raise InputError(f"cannot download P17 from {source}: {error}") from None
    # The header has sizes, a first layout and shifting costs. A period starts with its flows.
    matrices = np.array(
        [grid_distance(3, 5).ravel(), *(words[:225] for words in periods)], dtype=float
    )
    rows = [header[:2], header[17:32], *matrices.astype(int).reshape(-1, 15)]
    write_text(folder / "P17.txt", "".join(" ".join(map(str, row)) + "\n" for row in rows))
    return folder / "P17.txt"
