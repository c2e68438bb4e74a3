"""Turning bytes into text."""

import codecs
import re

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1251", "cp932", "cp949", "gbk", "cp1253", "cp950")
#: A detector given only a name or two is often wrong.
_ENOUGH_TO_DETECT = 100
_WESTERN = "°µ±²³·×–—\u2018\u2019“”…€£§©®º½¼¾\xa0"


def decode(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """Return a file's text, and a note if its encoding had to be worked out."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    chosen = encoding or marked or _unmarked_utf16(content) or "utf-8"
    try:
        return content.decode(chosen).removeprefix("\ufeff"), []
    except LookupError:
        raise ValueError(f"There is no text encoding called {chosen!r}. Try --encoding cp1252.") from None
    except UnicodeError as error:
        place = getattr(error, "start", 0)
    line = content.count(b"\n", 0, place) + 1
    if chosen != "utf-8" or encoding:
        raise ValueError(f"Line {line} is not {chosen} text. Name the right encoding with --encoding.")
    chosen = _code_page(content, line)
    return content.decode(chosen), [
        f"It is not UTF-8, and was read as {chosen}. If names look wrong, give --encoding."
    ]


def _unmarked_utf16(content: bytes) -> str | None:
    even, odd = (content[start:400:2].count(0) > len(content[:400]) / 4 for start in (0, 1))
    return "utf-16-le" if odd and not even else "utf-16-be" if even and not odd else None


def _code_page(content: bytes, line: int) -> str:
    words = list(
        dict.fromkeys(re.findall(rb"(?<![^\0-/;])[^\0-/;]*?[\x80-\xff][^\0-/;]*", content[:2_000_000]))
    )[:500]
    sample = b" ".join(words)
    as_utf8 = sample.decode("utf-8", "replace")
    if sum(ord(letter) > 127 for letter in as_utf8) >= 2 * as_utf8.count("\ufffd") > 0:
        raise ValueError(
            f"Line {line} has a letter that is not UTF-8, though others are. Retype it, and save as UTF-8."
        )
    readable = [name for name in ("cp1252", *_CODE_PAGES) if _decodes(content, name)]
    if "cp1252" in readable and _looks_western(sample.decode("cp1252")):
        return "cp1252"
    if "cp1251" in readable and _looks_cyrillic(sample.decode("cp1251")):
        return "cp1251"
    if len(sample) >= _ENOUGH_TO_DETECT:
        from charset_normalizer import from_bytes

        matches = from_bytes(sample, cp_isolation=[*_CODE_PAGES])
        known = [match.encoding for match in matches if match.coherence > 0.1]
        if len(known) == 1 and _decodes(content, known[0]):
            return known[0]
    readings = "; ".join(
        f"{name} gives {words[0][:24].decode(name, 'replace')!r}" for name in readable if words
    )
    raise ValueError(
        f"Line {line} is not UTF-8 text. Name its encoding with --encoding"
        + (f": {readings}." if readings else ", or save it as UTF-8 CSV.")
    )


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _looks_western(text: str) -> bool:
    """Western languages put accents among plain letters; other scripts come out as runs of them."""
    odd = [letter for letter in text if ord(letter) > 127 and not letter.isalpha() and letter not in _WESTERN]
    return not odd and not re.search(r"[^\0-\x7f]{3}", text)


def _looks_cyrillic(text: str) -> bool:
    """Other scripts, read as Cyrillic, have capitals in the middle of words, or signs among the letters."""
    words = [word for word in re.findall(r"[^\0-@]+", text) if not word.isascii()]
    return all(
        re.fullmatch("[\u0401-\u0457\u0490\u0491]+", word) and word[1:] == word[1:].lower() for word in words
    )
