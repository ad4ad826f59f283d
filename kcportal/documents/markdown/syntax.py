"""The marks that are recognised: a part of CommonMark, with tables, and the marks of a scientific report.

What is not switched on here prints as it was typed. That goes for HTML, links and quotations.
"""

import re

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.rules_inline import StateInline

NAME = r"[^\W_][\w.-]{0,59}"
NAME_AT_THE_END = re.compile(rf"\s*\{{#({NAME})\}}\s*$")
DEFINITION = re.compile(rf"\[([@^])({NAME})\]:")
SCRIPT = r"(?P<style>\*?)(?P<content>(?:\\.|[^\s\\~^*$]){1,100})(?P=style)"
# Each kind of token, by the character with which it begins.
INLINE_MARKS = {
    "$": {
        "display": re.compile(r"\$\$(?P<content>(?:\\.|[^$\\])+)\$\$", re.DOTALL),
        # Not the dollars of "$5 and $6": no space inside either end, and no digit after the last.
        "math": re.compile(r"\$(?!\s)(?P<content>(?:\\.|[^$\\])+)(?<!\s)\$(?![0-9])", re.DOTALL),
    },
    "~": {"sub": re.compile(rf"~{SCRIPT}~")},
    "^": {"sup": re.compile(rf"\^{SCRIPT}\^")},
    "[": {
        "footnote": re.compile(rf"\[\^(?P<content>{NAME})\]"),
        "reference": re.compile(r"\[@(?P<content>[^\s\[\]]{1,100})\]"),
    },
    "{": {"number": re.compile(r"\{\{(?P<content>(?:\\.|[^{}\\\n]){1,500})\}\}")},
    "*": {"text": re.compile(r"(?<=[0-9])(?P<content>\*)(?=[0-9])")},  # 2*3*4 is a product
}
MOST_NESTING = 20  # markdown-it passes over what lies deeper, so the reader refuses it well before


def _inline_mark(state: StateInline, silent: bool) -> bool:
    """A rule of markdown-it: takes the mark at the present position, if there is one."""
    for kind, pattern in INLINE_MARKS.get(state.src[state.pos], {}).items():
        if found := pattern.match(state.src, state.pos, state.posMax):
            if not silent:
                token = state.push(kind, "", 0)
                token.content, token.markup, token.meta = found["content"], found[0], found.groupdict()
            state.pos = found.end()
            return True
    return False


def _line(state: StateBlock, number: int) -> str:
    return state.src[state.bMarks[number] + state.tShift[number] : state.eMarks[number]]


def _equation(state: StateBlock, first: int, end: int, silent: bool) -> bool:
    """A rule of markdown-it: from $$ at the start of a line to $$ at the end of one, and perhaps a name."""
    if not _line(state, first).startswith("$$"):
        return False
    lines = [_line(state, first).removeprefix("$$")]
    while "$$" not in lines[-1] and first + len(lines) < end and not state.isEmpty(first + len(lines)):
        lines.append(_line(state, first + len(lines)))
    latex, closing, rest = "\n".join(lines).partition("$$")
    name = NAME_AT_THE_END.fullmatch(rest)
    if rest.strip() and not name:
        return False
    if not silent:
        state.line = first + len(lines)
        token = state.push("equation" if closing else "open_equation", "", 0)
        token.content = latex
        token.info = name[1] if name else ""
        token.map = [first, state.line]
    return True


def _definition(state: StateBlock, first: int, end: int, silent: bool) -> bool:
    """A rule of markdown-it: "[^name]: a footnote" or "[@name]: a source", up to an empty line or the next one."""
    found = DEFINITION.match(_line(state, first))
    if found and not silent:
        lines = [_line(state, first)[found.end() :]]
        state.line = first + 1
        while state.line < end and not state.isEmpty(state.line) and not DEFINITION.match(_line(state, state.line)):
            lines.append(_line(state, state.line))
            state.line += 1
        token = state.push("source" if found[1] == "@" else "footnote_text", "", 0)
        token.content = " ".join(lines).strip()
        token.info = found[2]
        token.map = [first, state.line]
    return bool(found)


class _Parser(MarkdownIt):
    """A picture's address is only ever the name of an upload, so it is kept as typed, for the reader to look up."""

    def normalizeLink(self, url: str) -> str:
        return url

    def validateLink(self, url: str) -> bool:
        return True


PARSER = _Parser("zero", {"maxNesting": MOST_NESTING})
PARSER.enable(["heading", "list", "table", "fence", "newline", "escape", "backticks", "emphasis", "image"])
PARSER.inline.ruler.before("escape", "report_marks", _inline_mark)
PARSER.block.ruler.before("table", "equation", _equation, {"alt": ["paragraph", "blockquote"]})
PARSER.block.ruler.before("table", "definition", _definition, {"alt": ["paragraph", "blockquote"]})
