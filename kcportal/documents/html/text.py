"""Text as escaped HTML."""

from html import escape

from kcportal.documents.numbering import Numbering
from kcportal.documents.spans import Span, clean, spans
from kcportal.documents.tables import Cell


def escaped(text: str) -> str:
    return escape(clean(text))


def text_html(text: Cell, numbering: Numbering) -> str:
    html = escaped(text) if isinstance(text, str) else "".join(_span(span) for span in spans(text, numbering))
    return html.replace("\n", "<br>")


def _span(span: Span) -> str:
    html = escape(span.text)
    for tag, wanted in (("i", span.italic), ("strong", span.bold), ("code", span.code), (span.script, span.script)):
        if wanted:
            html = f"<{tag}>{html}</{tag}>"
    return f'<a href="#{span.anchor}">{html}</a>' if span.anchor else html
