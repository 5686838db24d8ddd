"""Reading text as people save it."""

import codecs
import re
from pathlib import Path

from ..errors import InputError, log
from ..limits import MAX_FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(2**16)  # a small file need not wait for a large buffer
            data += file.read(limit) if len(data) == 2**16 else b""
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    if len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit // 10**6} MB")
    return data


def read_text(
    path: Path,
    encoding: str | None = None,
    *,
    has_option: bool = False,
    limit: int = MAX_FILE_BYTES,
) -> str:
    """The file's text with plain newlines. `has_option` is whether a user can give `encoding`."""
    data = read_bytes(path, limit)
    marked = next((own for mark, own in _MARKS if data.startswith(mark)), None)
    given = None if encoding is None else _given(encoding, data, path, marked)
    encoding = marked or given or _guess(data, path, has_option)
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        line = data[: getattr(error, "start", 0)].count(b"\n") + 1
        raise InputError(f"{path}:{line}: not valid {encoding} text; save it as UTF-8") from error
    if "\0" in text:
        line = text[: text.index("\0")].count("\n") + 1
        raise InputError(f"{path}: not a text file; line {line} has a NUL character")
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def _is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _given(encoding: str, data: bytes, path: Path, marked: str | None) -> str:
    """One option may serve two files, of which one is UTF-8."""
    try:
        "a".encode(encoding)
    except (LookupError, TypeError, ValueError):
        examples = "such as utf-8, cp1250, cp1254 or gbk"
        raise InputError(f"{path}: unknown encoding {encoding!r}; give one {examples}") from None
    if marked or data.isascii() or "utf" in encoding.lower() or not _is_valid(data, "utf-8"):
        return encoding
    if not _is_valid(data, encoding):
        return "utf-8"
    log.warning("%s looks like UTF-8, but is read as %s, as you asked.", path, encoding)
    return encoding


def _guess(data: bytes, path: Path, has_option: bool) -> str:
    if 10 * data.count(0) <= len(data) and _is_valid(data, "utf-8"):  # a stray NUL is not UTF-16
        return "utf-8"
    if b"\0" in data:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    encoding = _code_page(data)
    option = ", or name its code page with encoding= or --encoding" * has_option
    log.warning(
        "%s is not UTF-8; read as %s. To be sure, save it as UTF-8%s.", path, encoding, option
    )
    return encoding


def _code_page(data: bytes) -> str:
    # Accents stand alone among ASCII letters, where a detector has too little to go on.
    # Other scripts come in whole words, or in pairs of bytes.
    words = re.findall(rb"[\x80-\xff]+", data)
    if sum(map(len, words)) > 2 * len(words) or re.search(
        rb"[\x81-\x83\x8d\x8f\x90].[\x81-\x9f]", data
    ):
        from charset_normalizer import from_bytes

        sample = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", data))
        if guess := from_bytes(sample, cp_isolation=_CODE_PAGES).best():
            return guess.encoding
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"
