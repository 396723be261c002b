"""Tells GB18030 from Windows-1252 in a file that marks neither, and both from anything else.

Almost any bytes decode in a legacy code page, so a reading counts only if its words look like words.
"""

import re
from typing import NamedTuple

_SAMPLE = 200_000  # characters that are judged
_AMPLE_HANZI = 40  # with this many common characters, no other code page is a likely source
_FOREIGN_WORD = re.compile(r"(?<![A-Za-z])[A-Za-z]*[^\x00-\x7f][A-Za-z\x80-\U0010ffff]*")
_WESTERN_LETTERS = frozenset("àáâãäåæçèéêëíîïðñòóôõöøùúûüýþßœšžì")
_WESTERN_SIGNS = re.compile(r"[\xa0°º±×·–—‘’“”«»´€…©®™µ]|(?<=[ms])[²³]|^[£¥§½¼]$|(?<=^[Mk])[£¥]$")


class Reading(NamedTuple):
    encoding: str
    text: str
    doubtful_word: str  # one for the user to check, unless the evidence is ample


def recognise(data: bytes) -> Reading | None:
    """The one reading that makes sense, if there is just one."""
    readings = [reading for reading in (_as_chinese(data), _as_western(data)) if reading]
    return readings[0] if len(readings) == 1 else None


def _words(data: bytes, encoding: str) -> tuple[str, list[str]]:
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        return "", []
    first = re.search(r"[^\x00-\x7f]", text)
    start = max(first.start() - 40, 0) if first else 0
    return text, _FOREIGN_WORD.findall(text[start : start + _SAMPLE])


def _as_chinese(data: bytes) -> Reading | None:
    text, words = _words(data, "gb18030")
    common, signs, odd = [], 0, 0
    for word in words:
        # Two accented letters in a Western word also decode as one Chinese character.
        lone = sum(not letter.isascii() for letter in word) == 1 and len(word) > 2
        for letter in word:
            if letter.isascii():
                continue
            code = letter.encode("gb18030")
            in_gb2312 = len(code) == 2 and code[1] >= 0xA1
            if in_gb2312 and 0xB0 <= code[0] <= 0xD7 and not lone:
                common.append(code[0])
            elif "\xa0" <= letter <= "\u024f" or (in_gb2312 and code[0] in (0xA1, 0xA3)):
                signs += 1
            else:
                odd += 1
    korean = len(common) >= 4 and max(common) <= 0xC8  # Hangul fills just these rows of the same table
    if not words or korean or odd > 0.25 * (len(common) + signs):
        return None
    return Reading("gb18030", text, "" if len(common) >= _AMPLE_HANZI else words[0][:40])


def _as_western(data: bytes) -> Reading | None:
    text, words = _words(data, "cp1252")
    parts = {part for word in words for part in _WESTERN_SIGNS.split(word) if not part.isascii()}
    if not words or not all(map(_is_western, parts)):
        return None
    return Reading("cp1252", text, next((word[:40] for word in words if word in parts), words[0][:40]))


def _is_western(word: str) -> bool:
    accented = [letter for letter in word.lower() if not letter.isascii()]
    spelt = set(accented) <= _WESTERN_LETTERS and not re.search(r"[^\x00-\x7f]{3}", word)
    cased = word.replace("ß", "").isupper() or all(c.isascii() or c.islower() for c in word[1:])
    return spelt and cased and (len(word) == 1 or len(accented) < len(word))
