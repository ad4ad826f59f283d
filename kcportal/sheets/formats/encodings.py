"""From bytes to text."""

import codecs
import re

from ..problems import Problem, SheetError
from ..text import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950"]
# Western text has accents one or two at a time, and never these bytes.
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}|[\xc0-\xff]{3}|[\x81\x8d\x8f\x90\x9d]")
_CYRILLIC_WORD = re.compile("[А-ЯЁІЇЄ]{2,}|[А-ЯЁІЇЄ]?[а-яёіїє]+")
_KANA = re.compile("[ぁ-ヶ]{2}")
# Signs and everyday characters, narrowest first: Hangul, common traditional Chinese, and simplified Chinese.
_EVERYDAY = {
    "cp949": re.compile(rb"(?:[\x00-\x7f]|[\xa1-\xa9\xb0-\xc8][\xa1-\xfe])*+"),
    "cp950": re.compile(rb"(?:[\x00-\x7f]|[\xa1-\xc6][\x40-\x7e\xa1-\xfe])*+"),
    "gbk": re.compile(rb"(?:[\x00-\x7f]|[\xa1-\xa9\xb0-\xf7][\xa1-\xfe])*+"),
}
_ENOUGH_CHARACTERS = 12  # each has about an even chance to fit a narrower code page than its own
_UNREADABLE = "The file is not text in a known encoding. Save it as CSV in UTF-8, or as xlsx."


def decode(data: bytes) -> tuple[str, str]:
    """The text, and the code page that was assumed if it is not Unicode."""
    try:
        return data.decode(_unicode_form(data)), ""
    except UnicodeDecodeError as error:
        if b"\0" in data:
            raise SheetError(_UNREADABLE) from None
        if _mostly_utf8(data):
            cause = "The file is UTF-8, but a character here is not. Type it again, and save the file as UTF-8."
            raise SheetError([Problem(cause, row=data.count(b"\n", 0, error.start) + 1)]) from None
    data = data.removeprefix(codecs.BOM_UTF8)
    code_page = _code_page(data)
    return data.decode(code_page), code_page


def _unicode_form(data: bytes) -> str:
    for mark, form in _MARKS:
        if data.startswith(mark):
            return form
    # Without a mark, UTF-16 shows by the zero byte in each Latin character.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _mostly_utf8(data: bytes) -> bool:
    signs = re.findall(r"[^\x00-\x7f]", data.decode("utf-8-sig", errors="replace"))
    return signs.count("\ufffd") < len(signs) / 4


def _code_page(data: bytes) -> str:
    """Statistical detection misleads on a table's few words, so the plain cases are recognised first."""
    if not _NOT_WESTERN.search(data):
        return "cp1252"
    words = re.findall(r"[^\W\d_]{2,}", data.decode("cp1251", errors="replace"))
    foreign = [word for word in words if not word.isascii()]
    if b"\x98" not in data and foreign and all(_CYRILLIC_WORD.fullmatch(word) for word in foreign):
        return "cp1251"
    japanese = data.decode("cp932", errors="replace")
    if "\ufffd" not in japanese and _KANA.search(japanese):
        return "cp932"
    from charset_normalizer import from_bytes

    match = from_bytes(data, cp_isolation=_CODE_PAGES).best()
    if match is None:
        raise SheetError(_UNREADABLE)
    return _chinese_or_korean(data, match.encoding) if match.encoding in _EVERYDAY else match.encoding


def _chinese_or_korean(data: bytes, detected: str) -> str:
    """Text is in a code page whose everyday characters it keeps to. A few characters may keep to several."""
    pages = [page for page, everyday in _EVERYDAY.items() if everyday.fullmatch(data)]
    readings = [re.findall(r"[^\x00-\x7f]+", data.decode(page, errors="replace")) for page in pages]
    if len(pages) > 1 and len(set("".join(readings[0]))) < _ENOUGH_CHARACTERS:
        either = " or ".join(quoted(words[0]) for words in readings)
        raise SheetError(f"The file is not Unicode, and may say {either}. Save it as CSV in UTF-8, or as xlsx.")
    page = pages[0] if pages else detected
    return detected if "\ufffd" in data.decode(page, errors="replace") else page
