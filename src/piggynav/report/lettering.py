"""Fonts for the users' own text in figures, and what stands in where no font has its characters."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_BASE = "DejaVu Sans"  # ships with matplotlib
_LIKELY = ("notosanscjk-regular", "sourcehansans", "msyh", "pingfang", "hiragino", "wqy", "regular")
_LONGEST = 22  # columns of a label; an ideograph takes two


@dataclass(frozen=True)
class Lettering:
    families: tuple[str, ...]
    missing: frozenset[str]  # characters that none of them has

    @classmethod
    def for_texts(cls, texts: Iterable[str]) -> "Lettering":
        families = [_BASE]
        missing = _lacking(font_manager.findfont(_BASE), {c for text in texts for c in _printable(text)})
        for path in system_fonts() if missing else ():
            if (left := _lacking(path, missing)) != missing and (family := _register(path)):
                families.append(family)
                missing = left
            if not missing:
                break
        return cls(tuple(dict.fromkeys(families)), frozenset(missing))

    def label(self, text: str, stand_in: str, longest: int = _LONGEST) -> str:
        """The text on one short line, or `stand_in` if any of it would be an empty box."""
        text = _printable(text)
        if not text or self.missing.intersection(text):
            return stand_in
        room = longest // 2 if max(text) >= "\u2e80" else longest
        return text if len(text) <= room else text[: room - 1] + "…"


def system_fonts() -> list[str]:
    """The installed font files, the usual ones for Chinese first. matplotlib's list may be stale."""

    def rank(path: str) -> tuple[list[bool], str]:
        return [word not in Path(path).name.lower() for word in _LIKELY], path

    found = font_manager.findSystemFonts()
    return sorted((path for path in found if "lastresort" not in path.lower()), key=rank)


def _printable(text: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def _lacking(path: str, characters: set[str]) -> set[str]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return characters
    return {c for c in characters if not (font.scalable and font.get_char_index(ord(c)))}


def _register(path: str) -> str | None:
    """The family of a regular face in the file; of a collection, the one for simplified Chinese."""
    manager = font_manager.fontManager
    known = len(manager.ttflist)
    try:
        manager.addfont(path)
    except (OSError, RuntimeError):
        return None
    names = [font.name for font in manager.ttflist[known:]]
    return next((name for name in names if name.endswith(" SC")), names[0] if names else None)
