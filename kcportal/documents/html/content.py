"""Text as escaped HTML, and tables of it, each in a region that the keyboard can scroll."""

from html import escape

from kcportal.documents.equations.mathml import inline_mathml
from kcportal.documents.layout import groups, paddings, spaces
from kcportal.documents.numbering import Numbering
from kcportal.documents.spans import Span, clean, plain, spans
from kcportal.documents.tables import GroupRow, Marked, PrintedCell, StrongRow, Table, cells


def escaped(text: str) -> str:
    return escape(clean(text))


def text_html(text: PrintedCell, numbering: Numbering) -> str:
    if isinstance(text, str):  # most cells are, and need no spans
        return escaped(text).replace("\n", "<br>")
    html = "".join(_span(span) for span in spans(text, numbering))
    return html.replace("\n", "<br>")


def _span(span: Span) -> str:
    if span.formula:
        return inline_mathml(span.formula)
    html = escape(span.text)
    if span.italic:
        html = f"<i>{html}</i>"
    if span.bold:
        html = f"<strong>{html}</strong>"
    if span.code:
        html = f"<code>{html}</code>"
    if span.script:  # "sub" or "sup"
        html = f"<{span.script}>{html}</{span.script}>"
    return f'<a href="#{span.target.anchor}">{html}</a>' if span.target else html


def table_html(table: Table, numbering: Numbering) -> str:
    """The table and its notes; the caption stays outside, so that it does not scroll away."""
    title = plain(table.caption, numbering)
    if not title:  # a screen reader needs a name for the region all the same
        title = ", ".join(plain(column.heading, numbering) for column in table.columns)
    style = "doc-form" if table.form else "doc-table"
    notes = "".join(f'<p class="doc-note">{text_html(note, numbering)}</p>' for note in table.notes)
    return (
        f'<div class="doc-scroll" role="group" tabindex="0" aria-label="{escaped(title)}"><table class="{style}">'
        f"<thead>{_head(table, numbering)}</thead>{_bodies(table, numbering)}</table></div>{notes}"
    )


def _head(table: Table, numbering: Numbering) -> str:
    """The row of the columns' groups, if they have any, and the row of their own headings."""
    upper = ""
    for group, span in groups(table.columns):
        upper += _heading(text_html(group, numbering), f' colspan="{span}"', ' class="doc-group"')
    lower = ""
    for column in table.columns:
        style = ' class="doc-number"' if column.number else ""
        lower += _heading(text_html(column.heading, numbering), "", style)
    return "".join(f"<tr>{row}</tr>" for row in (upper, lower) if row)


def _heading(html: str, span: str, style: str) -> str:
    return f'<th scope="col"{span}{style}>{html}</th>' if html else f"<td{span}></td>"


def _bodies(table: Table, numbering: Numbering) -> str:
    """A body for each group of rows. The cells are made column by column, since a column aligns its numbers."""
    columns = [_column(table, index, numbering) for index in range(len(table.columns))]
    rows_of_cells = zip(*columns, strict=True)
    html = ["<tbody>"]
    for row in table.rows:
        if isinstance(row, GroupRow):
            title = f'<th scope="rowgroup" colspan="{len(table.columns)}">{text_html(row.title, numbering)}</th>'
            if len(html) > 1:
                html.append("</tbody><tbody>")
            html.append(f"<tr>{title}</tr>")
        else:
            opening = '<tr class="doc-strong">' if isinstance(row, StrongRow) else "<tr>"
            html.append(f"{opening}{''.join(next(rows_of_cells))}</tr>")
    return "".join(html) + "</tbody>"


def _column(table: Table, index: int, numbering: Numbering) -> list[str]:
    """The HTML of one column's cells, from the top."""
    content = [cells(row)[index] for row in table.rows if not isinstance(row, GroupRow)]
    number = table.columns[index].number
    pads = [0.0] * len(content)
    if number:
        pads = paddings([plain(cell, numbering) for cell in content])
    return [_cell(cell, index == 0, number, pad, numbering) for cell, pad in zip(content, pads, strict=True)]


def _cell(cell: PrintedCell, first: bool, number: bool, padding: float, numbering: Numbering) -> str:
    html = text_html(cell, numbering)
    classes = []
    if number:
        classes.append("doc-number")
    if isinstance(cell, Marked):
        classes.append("doc-marked")
    attributes = f' class="{" ".join(classes)}"' if classes else ""
    if padding:
        attributes += f' data-pad="{spaces(padding)}"'
    return f'<th scope="row"{attributes}>{html}</th>' if first and html else f"<td{attributes}>{html}</td>"
