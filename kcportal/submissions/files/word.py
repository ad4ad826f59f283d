"""The Word form of a visit."""

from django.utils import timezone

from kcportal import documents

from ..drafts import WorkingCopy
from .form_tables import QUESTIONS, FormPage, FormTable, facility_page, identity, result_pages


def word_form(work: WorkingCopy) -> bytes:
    pages = [facility_page(work), *result_pages(work)]
    sections = [_section(str(index), page, page is not pages[-1]) for index, page in enumerate(pages)]
    heading = documents.Facts(list(identity(work.layout).items()))
    document = documents.Document(
        title="Measurement report",
        date=timezone.localdate(),
        identifier=str(work.layout.visit.comparison),
        blocks=[heading],
        sections=sections,
        title_page=False,
    )
    return documents.to_docx(document)


def _section(key: str, page: FormPage, goes_on: bool) -> documents.Section:
    tables = [_table(f"table-{key}-{index}", block) for index, block in enumerate(page.blocks)]
    blocks: list[documents.Block] = [documents.Paragraph(page.advice), *tables]
    if goes_on:
        blocks.append(documents.PageBreak())
    return documents.Section(f"page-{key}", page.title, blocks)


def _table(key: str, block: FormTable) -> documents.Table:
    corner, *headings = block.headings
    columns = [documents.Column(corner)]
    for heading in headings:
        columns.append(documents.Column(heading, number=corner != QUESTIONS))
    return documents.Table(key, "", columns, block.rows, form=True)
