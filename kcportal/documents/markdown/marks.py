"""Text written as marks, so that what was generated or typed plainly can be edited like everything else."""

import re
from itertools import groupby

from kcportal.documents.markdown.syntax import PARSER
from kcportal.documents.model import Items, Paragraph
from kcportal.documents.numbering import Numbering
from kcportal.documents.text import Code, Emphasis, Ref, Strong, Symbol, Text, TextRun, runs

# What could begin a mark: anywhere, and at the start of a line. "_" within a word, and a lone "[", never do.
SPECIAL = re.compile(r"[\\*`$~^|]|(?<![^\W_])_|_(?![^\W_])|\[(?=@)|!(?=\[)|\{(?=[{#])")
SPECIAL_AT_THE_START = re.compile(r"^([ \t]*\d*)((?<!\d)[#+-]|(?<=\d)[.)])(?=[\s#]|$)", re.MULTILINE)
PLAIN_TOKENS = {"paragraph_open", "paragraph_close", "inline", "text", "softbreak"}


def has_marks(text: str) -> bool:
    """Whether it would print otherwise as marked text than as plain text."""
    if "\\" in text:
        return True
    for token in PARSER.parse(text):
        if any(each.type not in PLAIN_TOKENS for each in (token, *(token.children or ()))):
            return True
    return False


def escaped(text: str, always: bool = False) -> str:
    r"""Plain text as marked text that prints the same. Unless `always`, text that has no marks is left as it is.

    >>> print(escaped("About ~5 nm, or $5."), escaped("# of *runs*"), sep="\n")
    About ~5 nm, or $5.
    \# of \*runs\*
    """
    if not always and not has_marks(text):
        return text
    return SPECIAL_AT_THE_START.sub(r"\1\\\2", SPECIAL.sub(r"\\\g<0>", text))


def script(text: str, sign: str, italic: bool = False) -> str:
    """A subscript with the sign "~", or a superscript with "^"."""
    if not text:
        return ""
    style = "*" if italic else ""
    inside = re.sub(r"[\s\\~^*$|]", r"\\\g<0>", text)
    return f"{sign}{style}{inside}{style}{sign}"


def as_marks(block: Paragraph | Items, numbering: Numbering) -> str:
    """A generated paragraph or list as a person would type it."""
    if isinstance(block, Paragraph):
        return _text(block.text, numbering)
    lines = []
    for item in block.items:
        if isinstance(item, Items):
            lines += [f"    {line}" for line in as_marks(item, numbering).splitlines()]
        else:
            lines.append(f"{'1.' if block.numbered else '-'} {_text(item, numbering)}")
    return "\n".join(lines)


def _text(text: Text, numbering: Numbering) -> str:
    marks = ""
    for is_plain, group in groupby(runs(text), key=lambda run: isinstance(run, str)):
        if is_plain:
            marks += escaped("".join(map(str, group)), always=True)
        else:
            for run in group:
                marks = joined(marks, _run(run, numbering))
    return marks


def joined(before: str, after: str) -> str:
    """Two italic letters side by side are *ab*, because *a**b* would be read otherwise."""
    if before.endswith("*") and not before.endswith("\\*") and re.match(r"\*[^*]", after):
        return before[:-1] + after[1:]
    return before + after


def _run(run: TextRun, numbering: Numbering) -> str:
    match run:
        case Emphasis(text):
            return f"*{escaped(text, always=True)}*"
        case Strong(text):
            return f"**{escaped(text, always=True)}**"
        case Code(text):
            return f"`` {text} ``" if "`" in text else f"`{text}`"
        case Symbol(base, sub, sup, italic):
            marks = _run(Emphasis(base), numbering) if italic else escaped(base, always=True)
            for part, sign in ((sub, "~"), (sup, "^")):
                marks += script(part, sign) if isinstance(part, str) else script(part.text, sign, italic=True)
            return marks
        case Ref(key):
            return f"[@{numbering.find(key).kind}:{key}]"
    raise TypeError(f"Generated text has no {type(run).__name__}.")
