"""Bytes to text, for files saved by Notepad and by spreadsheets.

These files hold too few words for a statistical detector, which then picks a wrong code page without a sign of doubt.
Here a code page must be the only one that spells possible words, or the file is refused.
"""

import codecs
import re
from collections.abc import Collection
from itertools import islice

from auction._input import bad_file, check_size, quoted

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an old Office file (.xls) or one with a password",
    b"%PDF-": "a PDF",
    b"{\\rtf": "rich text (RTF)",
    b"\x1f\x8b": "a compressed file",
}
# The first tier in which some code page spells real words settles the matter.
_CODE_PAGES = (
    ("cp1252",),
    ("cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "cp936", "cp949"),
    ("mac_roman", "cp850"),
)
_LATIN_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ äöüßé áéíóúüñªº àáâãçéêíóôõúªº àèéìòóùíïúç åäöéšž æøåé áðéíóúýþæö äöõüšž µ "
    "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíľĺňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž çğıöşüâ\u0307 ąčęėįšųūž āčēģīķļņšūž"
)
_ALPHABETS = [frozenset(letters) for letters in _LATIN_ALPHABETS.split()]
_CYRILLIC_OR_GREEK = re.compile(r"[а-яёіїєґўјљњћђџ]+|[α-ρσ-ωάέήίόύώ]+ς?")
_EVERYDAY_CHARACTERS = {
    "cp932": re.compile(rb"(?:[\x00-\x7f]|[\x81-\x83\x88-\x98][\x40-\xfc])*+"),
    "cp936": re.compile(rb"(?:[\x00-\x7f]|[\xa1-\xa3\xb0-\xd7][\xa1-\xfe])*+"),
    "cp949": re.compile(rb"(?:[\x00-\x7f]|[\xa1-\xa3\xb0-\xc8][\xa1-\xfe])*+"),
}
_PUNCTUATION = re.compile(r"[\s\x00-\x40\[-`{-\x7f‘’“”„«»–—…•·´®™°²×]+")
_HIGH_WORD = re.compile(rb"(?<![\x40-\xff])[\x40-\x7f]*+[\x80-\xff][\x40-\xff]{0,200}")
_SAMPLE_WORDS = 20_000


def decode(data: bytes, source: str, *, encoding: str | None = None, expected: Collection[str] = ()) -> str:
    """The text, with every line ending made a line feed. `expected` are words that help to tell its code page."""
    check_size(len(data), source)
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise bad_file(source, f"this is {kind}, which cannot be read here")
    mark, marked = next((entry for entry in _MARKS if data.startswith(entry[0])), (b"", None))
    data = data[len(mark) :]
    encoding = marked or encoding or _unmarked_encoding(data, source, expected)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise bad_file(source, f"this is not valid {encoding}; save the file again as UTF-8", f"line {line}") from None
    except (LookupError, ValueError):
        raise bad_file(source, f"{quoted(encoding)} is not the name of a text encoding") from None
    # DOS programs end a file with Ctrl-Z, and joining files leaves their marks at the starts of lines.
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\n\ufeff", "\n").lstrip("\ufeff").rstrip("\x1a")
    if (nul := text.find("\0")) >= 0:
        line = text.count("\n", 0, nul) + 1
        raise bad_file(source, "there is a zero byte, so this is not a text file, or it is damaged", f"line {line}")
    return text


def _unmarked_encoding(data: bytes, source: str, expected: Collection[str]) -> str:
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) / 8 > min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        if b"\0" not in data:
            return _code_page(data, source, expected, data.count(b"\n", 0, error.start) + 1)
    return "latin-1" if b"\0" in data else "utf-8"


def _code_page(data: bytes, source: str, expected: Collection[str], line: int) -> str:
    sample = b" ".join(dict.fromkeys(word[0][-400:] for word in islice(_HIGH_WORD.finditer(data), _SAMPLE_WORDS)))
    readings = {page: sample.decode(page, "replace") for tier in _CODE_PAGES for page in tier}
    telling = {part.lower() for word in expected for part in _PUNCTUATION.split(word) if not part.isascii()}
    found = {page: sum(word in text.lower() for word in telling) for page, text in readings.items()}
    likeliest = [page for page in readings if found[page] == max(found.values())]
    if len({readings[page] for page in likeliest}) == 1:
        return likeliest[0]
    western, others, old = _CODE_PAGES
    # Everyday Turkish and Baltic letters come out as Icelandic ones, so those give Windows-1252 no head start.
    for tier in (western + others, old) if re.search("[ðýþÐÝÞ]", readings["cp1252"]) else _CODE_PAGES:
        pages = {readings[p]: p for p in tier if p in likeliest and _spells_words(sample, p, readings[p])}
        if len(pages) == 1:
            return pages.popitem()[1]
        if pages:
            break
    words = " or ".join(map(quoted, pages or [readings["cp1252"]]))
    cause = f"the file is not UTF-8, and its code page is unclear (it may read {words}); save it again as UTF-8"
    raise bad_file(source, cause, f"line {line}")


def _spells_words(sample: bytes, page: str, text: str) -> bool:
    if "\ufffd" in text:
        return False
    if page in _EVERYDAY_CHARACTERS:
        # A Western word with an accent would come out as an ideograph among small letters.
        return bool(_EVERYDAY_CHARACTERS[page].fullmatch(sample)) and not re.search(r"[a-z]", text)
    return all(map(_is_word, _PUNCTUATION.split(text)))


def _is_word(word: str) -> bool:
    """Whether one language could spell this. A wrong code page mixes alphabets, cases and symbols."""
    if word.isascii():
        return True
    if not word.isalpha():
        return len(word) <= 3 and all(character.isascii() or not character.isalpha() for character in word)
    late_capitals = "" if word.isupper() else "".join(c for c in word[1:] if c.isupper() and not c.isascii())
    if _CYRILLIC_OR_GREEK.fullmatch(word.lower()):
        # A brand may have a capital in its middle, but these four are how Greek accented vowels come out.
        return len(late_capitals) <= 1 and set(late_capitals).isdisjoint("ЬЭЮЯ")
    foreign = {letter for letter in word.lower() if not letter.isascii()}
    no_plain_letter = len(word) > 2 and not re.search(r"[A-Za-z]", word)
    return not late_capitals and not no_plain_letter and any(foreign <= alphabet for alphabet in _ALPHABETS)
