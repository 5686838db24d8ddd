"""The shipped BibTeX file, and text that cites from it."""

import functools
import re
from dataclasses import dataclass
from importlib.resources import files

from ...files.latex import latex, latex_file
from ...files.text import markdown

_CITATION = re.compile(r" \x00([a-z0-9,-]+)\x00")  # as `cite` writes it


@dataclass(frozen=True)
class Work:
    bibtex: str
    fields: dict[str, str]

    @property
    def author_and_year(self) -> str:
        names = [author.partition(",")[0] for author in self.fields["author"].split(" and ")]
        is_many = len(names) > 2 or "others" in names
        authors = f"{names[0]} et al." if is_many else " and ".join(names)
        return f"{authors} {self.fields.get('year', 'n.d.')}"

    @property
    def is_complete(self) -> bool:
        """Whether it says what the work is called, and where and when it appeared."""
        places = {"journal", "booktitle", "institution", "school", "publisher", "doi"}
        return {"title", "year"} <= self.fields.keys() and bool(places & self.fields.keys())


@functools.cache
def works() -> dict[str, Work]:
    """Every entry of references.bib, by its key. This reads our own layout, not all of BibTeX."""
    source = files(__package__).joinpath("references.bib").read_text("utf-8")
    return {
        entry[1]: Work(entry[0], dict(re.findall(r"(?m)^  (\w+) = \{(.*)\},$", entry[0])))
        for entry in re.finditer(r"(?ms)^@\w+\{(.*?),$.*?^\}$", source)
    }


def cite(*keys: str) -> str:
    """A mark to put straight after a word, which `CitingText` turns into a citation."""
    return f" \x00{','.join(keys)}\x00" if keys else ""


def with_citations(title: str) -> str:
    """A benchmark's title, in which a source such as "(Arora 1989)" becomes a mark of `cite`."""
    for key, work in works().items():
        title = title.replace(f" ({work.author_and_year})", cite(key))
    return title


class CitingText:
    """Plain text with the marks of `cite` in it."""

    def __init__(self, marked: str) -> None:
        parts = _CITATION.split(marked)
        self.words = parts[::2]
        self.citations = [keys.split(",") for keys in parts[1::2]]

    def plain(self) -> str:
        """With citations by author and year."""
        names = ("; ".join(works()[key].author_and_year for key in keys) for keys in self.citations)
        return _interleaved(self.words, [f" ({name})" for name in names])

    def latex(self) -> str:
        commands = [rf"~\cite{{{','.join(keys)}}}" for keys in self.citations]
        return latex_file(_interleaved([*map(latex, self.words)], commands))

    def files(self) -> dict[str, str]:
        """As a report's methods paragraph in Markdown and LaTeX, with the works that it cites."""
        return {
            "tables/methods.md": f"{markdown(self.plain())}\n",
            "tables/methods.tex": self.latex(),
            "tables/references.bib": self.bibtex(),
        }

    def bibtex(self) -> str:
        """The entries that it cites, and no others."""
        cited = (works()[key] for key in sorted({key for keys in self.citations for key in keys}))
        warning = "% This entry is incomplete. Please complete it before you submit.\n"
        return "\n".join(f"{'' if work.is_complete else warning}{work.bibtex}\n" for work in cited)


def _interleaved(words: list[str], citations: list[str]) -> str:
    return "".join(part + after for part, after in zip(words, [*citations, ""], strict=True))
