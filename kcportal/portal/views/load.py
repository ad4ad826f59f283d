"""Loading a finished comparison: choose the file, check how it was read, and get a first draft."""

from decimal import Context
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import urlencode

from kcportal import sheets
from kcportal.accounts.models import User
from kcportal.accounts.sessions import signed_in
from kcportal.comparisons.actions.lifecycle import require_creator
from kcportal.evaluation.models import Run
from kcportal.record.measurand import shown_unit
from kcportal.reports.actions.versions import generate
from kcportal.submissions.files.forms import ChoicesForm, ColumnsForm
from kcportal.submissions.files.held import HeldFile, held, hold
from kcportal.submissions.files.intake import for_page, summarised
from kcportal.web.pages import bind, form_page

from ..loading import LoadedTable, load_comparison
from ..loading.forms import OTHER_TABLES, DetailsForm, FilesForm

TITLE = "Load a finished comparison"
ROWS_SHOWN = 200
SIX_DIGITS = Context(prec=6)  # U / k need not end


def load(request: HttpRequest) -> HttpResponse:
    """Ask for the files. They are then held on the server, and the address names them while they are checked."""
    user = signed_in(request)
    require_creator(user)
    file = held(user, request.GET.get("file", ""))
    if file:
        others = {}
        for name in OTHER_TABLES:
            other = held(user, request.GET.get(name, ""))
            if other:
                others[name] = other
        return _check(request, user, file, others)

    def keep(**files: UploadedFile | None) -> str:
        keys = {name: hold(user, file) for name, file in files.items() if file}
        return f"{request.path}?{urlencode(keys)}"

    return form_page(request, bind(request, FilesForm), keep, then=str, template="portal/load.html", title=TITLE)


def _check(request: HttpRequest, user: User, file: HeldFile, others: dict[str, HeldFile]) -> HttpResponse:
    """Show how the file was read, or why it could not be, and ask for the comparison's details."""
    page: dict[str, Any] = {"title": TITLE, "file": file, "others": others}
    try:
        names = [table.name for table in file.tables]
        page["columns"] = ColumnsForm(request.GET, sheets=names)
        results = file.results(**page["columns"].options())
    except sheets.SheetError as error:
        if "columns" in page:
            page["columns"] = ColumnsForm(request.GET, headings=error.headings, sheets=names, taken=error.columns)
        page["problems"] = for_page(error.problems)
        page["choices"] = ChoicesForm(request.GET, refusals=error.problems, warnings=())
        return render(request, "portal/load_check.html", page)
    headings = [*results.columns.values(), *results.unknown_headings]
    table = LoadedTable(results)
    first_rows = []
    for row in results.rows[:ROWS_SHOWN]:
        u = SIX_DIGITS.plus(row.u)  # `plus` rounds to the context's digits
        first_rows.append((row, f"{row.value:f}", f"{u:f}", shown_unit(row.unit)))
    page |= {
        "columns": ColumnsForm(request.GET, headings=headings, sheets=names, taken=results.columns),
        "table": table,
        "rows": first_rows,
        "remarks": summarised(for_page(results.warnings)),
        "limits": results.limits,
        "choices": ChoicesForm(request.GET, refusals=(), warnings=results.warnings),
    }
    form = bind(request, DetailsForm, table=table, others=others)

    def create(**cleaned: Any) -> Run:
        return generate(load_comparison(user, sources=[file, *others.values()], **form.arguments()))

    return form_page(request, form, create, then=Run.get_absolute_url, template="portal/load_check.html", context=page)
