"""Finding installed fonts for the characters that a figure's own font lacks."""

import contextlib
import functools

from matplotlib import font_manager as fm
from matplotlib.artist import Artist
from matplotlib.patheffects import Normal
from matplotlib.text import Text

from ..errors import warn
from ..files.text import listed

_told: set[str] = set()  # a report has dozens of figures with the same names


def fit_fonts(drawn: Artist) -> None:
    """Give each text the fallback fonts that it needs, and warn of what no font can show."""
    boxed, lost = [], set()
    for text in drawn.findobj(Text):
        if (words := text.get_text()).isascii():
            continue
        own = fm.get_font(fm.findfont(text.get_fontproperties()))
        lacking = [c for c in words if c.isprintable() and not own.get_char_index(ord(c))]
        found = {character: family_with(character) for character in lacking}
        if families := [family for family in found.values() if family]:
            text.set_fontfamily([*dict.fromkeys([*text.get_fontfamily(), *families])])
            if not all(map(_is_truetype, families)):
                text.set_path_effects([Normal()])  # as outlines: matplotlib's PDF would mislabel it
        if new := {c for c, family in found.items() if family is None} - _told:
            boxed.append(f'"{words}"')
            lost |= new
    if boxed:
        _told.update(lost)
        warn(
            f"no installed font has every character of {listed([*dict.fromkeys(boxed)], 5)}, so "
            "figures show boxes; install a font that has them (for Chinese, Japanese and Korean, "
            "Noto Sans CJK: apt install fonts-noto-cjk) and draw again, or change the name",
            UserWarning,
        )


@functools.cache
def family_with(character: str) -> str | None:
    for font in _installed():
        with contextlib.suppress(OSError, RuntimeError):  # a listed file may be gone
            if fm.get_font(font.fname).get_char_index(ord(character)):
                return font.name
    return None


@functools.cache
def _is_truetype(family: str) -> bool:
    """A font with PostScript outlines, such as Noto CJK, declares no points."""
    font = fm.get_font(next(font.fname for font in _installed() if font.name == family))
    limits = font.get_sfnt_table("maxp")
    return bool(limits and limits["maxPoints"])


@functools.cache
def _installed() -> list[fm.FontEntry]:
    """Plain sans-serif faces first. Matplotlib's own list lacks fonts installed after it."""
    for path in sorted({*fm.findSystemFonts()} - {font.fname for font in fm.fontManager.ttflist}):
        with contextlib.suppress(OSError, RuntimeError, ValueError):  # bitmap or broken fonts
            fm.fontManager.addfont(path)
    # Last Resort has a box for every character.
    fonts = [f for f in fm.fontManager.ttflist if "LastResort" not in f.name.replace(" ", "")]
    return sorted(
        fonts, key=lambda f: (f.style != "normal", f.weight != 400, "Sans" not in f.name, f.name)
    )
