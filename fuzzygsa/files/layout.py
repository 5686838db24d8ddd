"""Renaming, reordering and deleting the entries of a TOML text together with their comments."""

import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence

import tomlkit

from ..errors import Key
from .tomlfile import key_lines

_NAME = r"""[\w-]+|"(?:\\.|[^"\\])*"|'[^']*'"""
_START = re.compile(rf"[\s\[]*(?:{_NAME})(?:\s*\.\s*(?:{_NAME}))*")
_COMMENTED_OUT = re.compile(rf"\s*#+{_START.pattern}\s*=\s*[\"'{{]")


def renamed(text: str, table: str, names: Mapping[str, str]) -> str:
    """With new `names` for entries of a top-level table, in every header and dotted key."""
    lines, longest = text.split("\n"), dict[int, Key]()
    for key, line in key_lines(text).items():
        if all(isinstance(part, str) for part in key) and len(key) > len(longest.get(line, ())):
            longest[line] = key
    for line, key in longest.items():
        start = _START.match(old := lines[line - 1])
        if start and key[1:] and str(key[0]).casefold() == table and key[1] in names:
            words = [*re.finditer(_NAME, start[0])]
            if (place := len(words) - len(key) + 1) >= 0:
                new, word = tomlkit.key(names[str(key[1])]).as_string(), words[place]
                lines[line - 1] = old[: word.start()] + new + old[word.end() :]
    return "\n".join(lines)


def ordered(text: str, tables: Mapping[Key, Sequence[str]]) -> str:
    """With each table's entries in this order, if they are `name = value` lines. The comments
    right above an entry move with it, and blank lines stay."""
    lines, places = text.split("\n"), key_lines(text)
    replaced: dict[int, tuple[int, list[str]]] = {}
    for table, names in tables.items():
        starts = [places.get((*table, name), 0) - 1 for name in names]
        if starts == sorted(starts) or min(starts) < 0 or len({*starts}) < len(starts):
            continue
        if any(lines[n].lstrip().startswith("[") for n in starts):
            continue
        spans = [_entry(lines, n) for n in starts]
        for (start, end), (first, last) in zip(sorted(spans), spans, strict=True):
            replaced[start] = end, lines[first:last]
    for start, (end, entry) in sorted(replaced.items(), reverse=True):
        lines[start:end] = entry
    return "\n".join(lines)


def without_comments(text: str, keys: Iterable[Key]) -> str:
    """Without the comments right above these entries. An entry that was commented out stays."""
    lines, places = text.split("\n"), key_lines(text)
    dropped = set()
    for key in places.keys() & keys:
        n = places[key] - 2
        while n >= 0 and lines[n].lstrip().startswith("#") and not _COMMENTED_OUT.match(lines[n]):
            dropped.add(n)
            n -= 1
    return "\n".join(line for n, line in enumerate(lines) if n not in dropped)


def _entry(lines: list[str], n: int) -> tuple[int, int]:
    """From its first comment to the end of its value."""
    start = n
    while start and lines[start - 1].lstrip().startswith("#"):
        start -= 1
    for end in range(n + 1, len(lines)):
        try:
            tomllib.loads("\n".join(lines[n:end]) + "\n")
        except ValueError:
            continue
        return start, end
    return start, len(lines)


def with_last(text: str, table: str) -> str:
    """With this top-level table, and the comments above it, after all others."""
    lines = text.rstrip("\n").split("\n")
    starts = sorted({n - 1 for n in key_lines(text).values()})
    headers = [n for n in starts if re.match(r"\s*\[\s*[A-Za-z\"']", lines[n])]
    header = next((n for n in headers if re.match(rf"\s*\[{table}]", lines[n])), None)
    if header is None or header == headers[-1]:
        return text
    start, end = (_entry(lines, n)[0] for n in (header, headers[headers.index(header) + 1]))
    parts = (lines[:start], lines[end:], lines[start:end])
    return "\n\n".join("\n".join(part).strip("\n") for part in parts if part) + "\n"
