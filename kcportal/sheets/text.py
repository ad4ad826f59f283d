"""Text on its way into and out of a cell."""

import re
import unicodedata

GUARD = "'"
EMPTY = GUARD  # a label that is empty on purpose, where a blank cell would be taken as a ditto

RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
RAISED_LETTERS = "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"

_INVISIBLE = re.compile("[\x00\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_FORMULA_OR_ERROR = re.compile("[-=+@＝＋－＠]|#[A-Z]")
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_MINUS = str.maketrans(dict.fromkeys("−–—‐‑‒", "-"))
_RAISED = str.maketrans("0123456789abcdefghijklmnoprstuvwxyz+-−–()", f"{RAISED_DIGITS}{RAISED_LETTERS}⁺⁻⁻⁻⁽⁾")
_NOTE_MARK = re.compile(rf"(?:[*†‡§]|\(\*+\)|(?<=\*)\)|,?[⁽⁾{RAISED_DIGITS}{RAISED_LETTERS}]\)?)+$")


def tidy(text: str) -> str:
    """The text as it looks: no invisible marks, stray spaces or line breaks."""
    if not text.isascii() or "\0" in text:
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def plain(text: str) -> str:
    """Tidy text in keyboard signs.

    >>> plain("−1.8 × 10⁻⁶")
    '-1.8 × 10^-6'
    """
    if text.isascii():
        return tidy(text)
    return tidy(unicodedata.normalize("NFKC", _SUPERSCRIPT.sub(r"^\g<0>", text)).translate(_MINUS))


def folded(text: str) -> str:
    """For matching names whatever their case and spaces."""
    return plain(text).casefold().replace(" ", "")


def raised(text: str) -> str:
    """Text that a document formats as superscript, in characters that say so themselves."""
    return text.translate(_RAISED)


def without_note_mark(text: str) -> tuple[str, str]:
    """The text, and the mark of a footnote that it ends with.

    >>> without_note_mark("PTB*"), without_note_mark("12¹⁾")
    (('PTB', '*'), ('12', '¹⁾'))
    """
    mark = _NOTE_MARK.search(text, max(len(text) - 8, 0))
    return (text[: mark.start()].rstrip(), mark[0]) if mark else (text, "")


def printable(text: str) -> str:
    """The text with a mark for each character that XML forbids or a terminal obeys. Tabs and newlines stay."""
    return _UNPRINTABLE.sub("\ufffd", text.replace("\r\n", "\n"))


def quoted(text: str) -> str:
    """A user's text for a message, short and on one line."""
    text = printable(tidy(text))
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula, or that reading would tidy."""
    return GUARD + text if _needs_guard(text) else text


def unguard(text: str) -> str:
    """Undo `guard`, and tidy what it did not protect."""
    return text[1:] if text.startswith(GUARD) and _needs_guard(text) else tidy(text)


def _needs_guard(text: str) -> bool:
    text = text.lstrip(GUARD)
    return bool(_FORMULA_OR_ERROR.match(text)) or tidy(text) != text
