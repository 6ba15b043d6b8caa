"""Finds and fetches the third-party benchmark files, which are not ours to ship.

`data/sources.csv` lists the files that are published just as we use them. `data/assembled.csv`
lists the others, which we assemble from sources that hold their numbers in another form.
"""

import hashlib
import os
import shutil
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import quote

import pandas as pd

from layoutlab.core.errors import InputError, InputWarning
from layoutlab.core.files import (
    atomically,
    checksum_of_numbers,
    download_cache,
    home,
    third_party_folders,
)
from layoutlab.core.phrases import counted
from layoutlab.planner.api.assembly import RECIPES
from layoutlab.planner.api.transfers import NotFetched, ServerUnavailable, fetch

HOST = "https://raw.githubusercontent.com"

# P17 is one of the dynamic paper's test problems. We keep its six source files in this folder.
P17 = "dynamic/upstream/data/d15l5/set1/"
P17_FILE = "dynamic/P17.txt"


@dataclass(frozen=True)
class ListedFile:
    """One row of `sources.csv` or `assembled.csv`.

    Attributes:
        name: Where we keep it within a folder, such as "blocks/SC30.txt".
        root: The address of its repository, at one commit.
        paths: Its path in that repository, or the paths of its sources.
        recipe: How it is assembled, or "" if it is published just as we use it.
        checksum: That of its bytes, or for an assembled file that of its numbers.
    """

    name: str
    root: str
    paths: tuple[str, ...]
    recipe: str
    checksum: str

    @property
    def collection(self) -> str:
        """Its top folder, such as "blocks"."""
        return self.name.partition("/")[0]

    def address(self, path: str) -> str:
        """Where one of its `paths` is published."""
        return f"{self.root}/{quote(path)}"

    def place(self, path: str) -> str:
        """Where we look for one of its `paths` within a folder, before we fetch that."""
        if self.recipe:
            return f"{self.collection}/upstream/{path}"
        return self.name

    def matches(self, content: bytes) -> bool:
        """Whether some content passes the checksum."""
        if self.recipe:
            return checksum_of_numbers(_decoded(content)) == self.checksum
        return hashlib.sha256(content).hexdigest() == self.checksum

    def is_at(self, path: Path) -> bool:
        """Whether a whole copy lies at this path."""
        return path.is_file() and self.matches(path.read_bytes())


def sources() -> pd.DataFrame:
    """One row for each file: where it is published, its checksum, and where we keep it."""
    return pd.read_csv(home() / "data" / "sources.csv", dtype=str)


def assembled() -> pd.DataFrame:
    """One row for each assembled file: its sources, its recipe, and the checksum of its numbers."""
    return pd.read_csv(home() / "data" / "assembled.csv", dtype=str)


def listed_files(mirror: str | None = None) -> dict[str, ListedFile]:
    """All files by name, with their addresses at the mirror, at LAYOUTLAB_MIRROR or at `HOST`."""
    host = (mirror or os.environ.get("LAYOUTLAB_MIRROR") or HOST).rstrip("/")
    files = {}
    for row in pd.concat([sources(), assembled()]).fillna("").itertuples():
        root = f"{host}/{row.repository}/{row.commit}"
        paths = tuple(row.path.split()) if row.recipe else (row.path,)
        files[row.file] = ListedFile(row.file, root, paths, row.recipe, row.sha256)
    return files


def local_copies(names: Sequence[str]) -> list[Path]:
    """The paths of some listed files. A file that is not on this machine goes into the cache.

    Raises:
        NotFetched: A file cannot be fetched. The message says how to do that by hand.
    """
    listed = listed_files()
    files = [listed[name] for name in names]
    found = {file: _find(file) for file in files}
    missing = [file for file in files if found[file] is None]
    cache = download_cache()
    for position, file in enumerate(missing):
        try:
            _obtain(file, cache, third_party_folders())
        except NotFetched as fault:
            raise NotFetched(f"{fault}. {_instructions(missing[position:], cache)}") from None
    return [found[file] or cache / file.name for file in files]


def _find(file: ListedFile) -> Path | None:
    """The first whole copy of a file, in its subfolder or directly in one of the folders.

    Other content under the same name will not do, as the catalogue's values would not hold for it.
    """
    for folder in third_party_folders():
        for path in (folder / file.name, folder / Path(file.name).name):
            if file.is_at(path):
                return path
        # A damaged file in the cache is ours to replace. Any other is the user's.
        if (folder / file.name).is_file() and folder != download_cache():
            doubt = f"{folder / file.name} fails its checksum, so it is not used"
            warnings.warn(doubt, InputWarning, stacklevel=2)
    return None


def _instructions(files: Sequence[ListedFile], folder: Path) -> str:
    """What to fetch by hand, and where to put it."""
    lines = ["To do it by hand, save"]
    for file in files:
        for path in file.paths:
            lines.append(f"  {file.address(path)}")
            lines.append(f"    as {folder / file.place(path)}")
    lines.append("Or set LAYOUTLAB_DATA to a copy of the folder that `layoutlab data` fills.")
    return "\n".join(lines)


def download(folder: Path, mirror: str | None = None, p17: str | None = None) -> Iterator[str]:
    """Fetch the files that are missing or damaged.

    A file that fails does not stop the others, unless the server itself is unavailable.

    Args:
        folder: Where the files go, in a subfolder for each collection.
        mirror: The address of a server that is laid out as `HOST` is.
        p17: The address of a copy of P17's repository. With it, only P17 is fetched.

    Yields:
        A line for each collection, which says how many of its files are there.
    """
    files = list(listed_files(mirror).values())
    if p17:
        for_p17 = [file for file in files if file.name.startswith((P17, P17_FILE))]
        files = [replace(file, root=p17.rstrip("/")) for file in for_p17]

    faults = []
    for collection in dict.fromkeys(file.collection for file in files):
        members = [file for file in files if file.collection == collection]
        fetched = 0
        for file in members:
            try:
                _obtain(file, folder, [folder])
                fetched += 1
            except ServerUnavailable as fault:
                advice = "We stopped there. The next run keeps the files that have arrived."
                raise InputError(f"{fault}. {advice} {_instructions([file], folder)}") from None
            except NotFetched as fault:
                faults.append(fault)
        yield f"{folder / collection}: {fetched} of {counted(len(members), 'file')}"

    if (folder / P17_FILE).exists():  # programs for earlier releases look for it at the top
        shutil.copyfile(folder / P17_FILE, folder / "P17.txt")
    if faults:
        raise InputError(f"{counted(len(faults), 'file')} not fetched; the first: {faults[0]}")


def _obtain(file: ListedFile, folder: Path, source_folders: Sequence[Path]) -> None:
    """Put one file into a folder, unless it is there and whole."""
    target = folder / file.name
    if file.is_at(target):
        return
    if file.recipe:
        content = _assemble(file, source_folders)
    else:
        address = file.address(file.paths[0])
        content = fetch(address)
        if not file.matches(content):
            raise NotFetched(f"{address} fails its checksum")
    try:
        with atomically(target) as draft:
            draft.write_bytes(content)
    except OSError as error:
        advice = "Choose another folder, with LAYOUTLAB_CACHE or with `layoutlab data --out`."
        raise InputError(f"{target}: cannot be written ({error.strerror}). {advice}") from None


def _assemble(file: ListedFile, source_folders: Sequence[Path]) -> bytes:
    """Make one file from its sources. A source that lies in one of the folders is not fetched."""
    texts = []
    origins = []
    for path in file.paths:
        places = [folder / file.place(path) for folder in source_folders]
        kept = next((place for place in places if place.is_file()), None)
        content = kept.read_bytes() if kept else fetch(file.address(path))
        texts.append(_decoded(content))
        origins.append(str(kept.parent) if kept else file.root)
    try:
        result = RECIPES[file.recipe](*texts).encode()
    except (LookupError, StopIteration, SyntaxError, TypeError, ValueError):
        result = b""  # a damaged source, which the checksum reports
    if not file.matches(result):
        origin = " and ".join(dict.fromkeys(origins))
        raise NotFetched(f"{file.name} fails its checksum, when assembled from {origin}")
    return result


def _decoded(content: bytes) -> str:
    return content.decode("utf-8", errors="replace")
