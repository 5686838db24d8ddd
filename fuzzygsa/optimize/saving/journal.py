"""A checkpoint's file: the whole state of a run at one moment, and the answers that came after.

It has a line with the format, a line with the state's SHA-256, a line with its length, the state as
a pickle, and then an entry for each later batch. An empty entry says that the next batch has been
asked for. Format 1 had neither length nor entries.
"""

import hashlib
import pickle
import re
import struct
import time
import zlib
from pathlib import Path
from typing import NamedTuple

import cloudpickle

from ...errors import InputError
from ...files.writing import patiently, write_atomic
from ...jit import Floats
from ..state import State

FORMAT = 2
SPACING = 50  # the time between two whole states is at least so many times what writing one takes

_HEAD = re.compile(rb"fuzzygsa checkpoint (\d{1,9})\n(?:([0-9a-f]{64})\n)?(?:(\d{1,15})\n)?")
_FRAME = struct.Struct("<QI")  # an entry's length and its CRC-32


class Told(NamedTuple):
    """What a run was told of one batch."""

    checksum: int  # of the points
    table: Floats
    failures: dict[int, BaseException]
    noise: float
    seconds: float


def checksum(points: Floats) -> int:
    return zlib.crc32(points.tobytes())


class Journal:
    """Writing the whole state takes longer as a run grows, and an entry does not."""

    def __init__(self, path: Path) -> None:
        self.path, self._due, self._size = path, 0.0, 0

    def write(self, state: State) -> None:
        start = time.perf_counter()
        try:
            body = cloudpickle.dumps(state)
        except Exception as error:
            raise InputError(f"{self.path}: the run cannot be saved: {error}") from error
        head = f"fuzzygsa checkpoint {FORMAT}\n{hashlib.sha256(body).hexdigest()}\n{len(body)}\n"
        self._due = 0.0
        write_atomic(self.path, head.encode() + body)
        self._size, self._due = (
            len(head) + len(body),
            start + SPACING * (time.perf_counter() - start),
        )

    def append(self, batches: list[Told]) -> bool:
        """Add an entry, or say that the whole state should be written in its place."""
        if time.perf_counter() >= self._due:
            return False
        entry = cloudpickle.dumps([tuple(own) for own in batches])
        try:
            with patiently(lambda: self.path.open("r+b")) as file:
                if file.seek(0, 2) != self._size:  # it is not as we left it
                    return False
                self._size += file.write(_FRAME.pack(len(entry), zlib.crc32(entry)) + entry)
        except OSError:
            return False
        return True

    def read(self) -> tuple[State, list[Told], bool]:
        """The state, the later batches, and whether one more has been asked for. An entry that a
        kill has cut short is dropped."""
        try:
            data = patiently(self.path.read_bytes)
        except OSError as error:
            raise InputError(f"{self.path}: cannot be read: {error.strerror}") from error
        if not (head := _HEAD.match(data)):
            raise self.refusal("it is not a checkpoint of fuzzygsa, or it is damaged")
        if int(head[1]) > FORMAT:
            raise self.refusal(
                f"a newer fuzzygsa wrote it (format {int(head[1])}, and this one reads {FORMAT})"
            )
        end = head.end() + int(head[3]) if head[3] else len(data)
        body, entries = data[head.end() : end], []
        if hashlib.sha256(body).hexdigest().encode() != head[2]:
            raise self.refusal("it is damaged")
        while end + _FRAME.size <= len(data):
            length, crc = _FRAME.unpack_from(data, end)
            end += _FRAME.size + length
            if not length or zlib.crc32(entry := data[end - length : end]) != crc:
                break
            entries.append(entry)
        try:
            state, lists = pickle.loads(body), [pickle.loads(entry) for entry in entries]
        except Exception as error:
            raise self.refusal(f"it needs code that cannot be loaded ({error})") from error
        return state, [Told(*batch) for entry in lists for batch in entry], lists[-1:] == [[]]

    def refusal(self, why: str) -> InputError:
        return InputError(
            f"{self.path}: cannot go on from this checkpoint: {why}. "
            "It is left as it is; to start afresh, delete it or name another file."
        )
