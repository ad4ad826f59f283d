"""Reads each format back with a library that had no part in writing it."""

import io

import docx
import lxml.html
import pypdf


def pdf_pages(pdf):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(pdf)).pages]


def pdf_places(pdf):
    """Each piece of text on the first page, with the x at which it starts."""
    places = {}

    def visit(text, page_matrix, text_matrix, *_):
        places[text.strip()] = page_matrix[4] + text_matrix[4]

    pypdf.PdfReader(io.BytesIO(pdf)).pages[0].extract_text(visitor_text=visit)
    return places


def word(data):
    return docx.Document(io.BytesIO(data))


def word_rows(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def tree(html):
    return lxml.html.fromstring(html)


def texts(element, path):
    return [found.text_content() for found in element.xpath(path)]
