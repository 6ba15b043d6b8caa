"""Fetches one file from a web server. It waits for a busy server, and gives up on a dead one."""

import os
import time
from typing import NamedTuple

import requests

from layoutlab.core.errors import InputError

BUSY_STATUSES = {429, 500, 502, 503, 504}  # the same request may succeed a little later
PAUSES = (1, 2, 4)  # seconds before the second, third and fourth attempt
LONGEST_PAUSE = 30  # seconds; we do not wait for a server that asks for more
PATIENCE = 10  # seconds that a server may be silent
LONGEST_TRANSFER = 60  # seconds; no file has more than 100 kB
CHUNK_BYTES = 1024


class NotFetched(InputError):
    """One file could not be fetched. Others still may be."""


class ServerUnavailable(NotFetched):
    """The server is gone, silent or busy for good, so asking it for other files is useless."""


class _Reply(NamedTuple):
    """What a server has answered."""

    status: int
    content: bytes
    wanted_pause: int  # the seconds that it asks us to wait, or 0


def fetch(address: str) -> bytes:
    """The content at an address.

    Raises:
        ServerUnavailable: There is no answer, or the server is still busy after four attempts.
        NotFetched: The server answers, but not with the file.
    """
    failure = f"cannot download {address}"
    if os.environ.get("LAYOUTLAB_OFFLINE", "") not in ("", "0"):
        raise ServerUnavailable(f"{failure}: LAYOUTLAB_OFFLINE is set")
    try:
        reply = _ask_until_not_busy(address)
    except (requests.Timeout, TimeoutError):
        raise ServerUnavailable(f"{failure}: the server does not answer in time") from None
    except requests.exceptions.SSLError as error:
        raise ServerUnavailable(f"{failure}: the connection is not secure ({error})") from None
    except ValueError:
        raise ServerUnavailable(f"{failure}: that is no http or https address") from None
    except OSError:
        raise ServerUnavailable(f"{failure}: the connection to the server failed") from None

    if reply.status in BUSY_STATUSES:
        raise ServerUnavailable(f"{failure}: the server stays busy (status {reply.status})")
    if reply.status != requests.codes.ok:
        raise NotFetched(f"{failure}: the server answers with status {reply.status}")
    return reply.content


def _ask_until_not_busy(address: str) -> _Reply:
    """The first reply that is not "busy", or else the last one."""
    try:
        reply = _ask(address)
    except OSError:
        # A connection may drop once by chance. If it fails again, the server is gone.
        time.sleep(PAUSES[0])
        reply = _ask(address)
    for pause in PAUSES:
        if reply.status not in BUSY_STATUSES or reply.wanted_pause > LONGEST_PAUSE:
            break
        time.sleep(max(pause, reply.wanted_pause))
        reply = _ask(address)
    return reply


def _ask(address: str) -> _Reply:
    """Send one request. The deadline stops a server that sends slowly but is never silent."""
    deadline = time.monotonic() + LONGEST_TRANSFER
    chunks = []
    with requests.get(address, timeout=PATIENCE, stream=True) as response:
        for chunk in response.iter_content(CHUNK_BYTES):
            if time.monotonic() > deadline:
                raise TimeoutError
            chunks.append(chunk)
    retry_after = response.headers.get("Retry-After", "")
    wanted_pause = int(retry_after) if retry_after.isdecimal() else 0  # it may also be a date
    return _Reply(response.status_code, b"".join(chunks), wanted_pause)
