"""The grid of tables A.2 and A.3. It answers the page's script in JSON, and a plain form with a page."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.shortcuts import render
from django.utils.functional import cached_property

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import member_view
from kcportal.web.resume import wants_json

from ..actions.drafts import StaleDraftError
from ..cells import read_cells
from ..content import Content
from ..differences import differences
from ..drafts import WorkingCopy
from ..grid.build import grids_after_typing, grids_on
from ..grid.computed import computed
from ..grid.drawing import drawn
from ..grid.model import PageOfGrids
from ..grid.pages import GridPart, pages_of
from ..grid.typing_in import CLEANING, budget_rows_in, typed_into
from ..layout import Sheet
from ..plausibility import doubts
from ..remarks import Remark
from ..validation import gaps_in, with_totals
from .frame import OTHER_TYPIST, address, frame, is_typist, open_work, save_work

CHECKED = "checked"  # in the query, once the page has been sent or reached from the list of problems


@member_view
def table(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    work = open_work(actor, pk)
    editor = _GridEditor(request, actor, work, _chosen_page(work, request.GET.get("artefact")))
    if request.method == "POST":
        return editor.autosave() if wants_json(request) else editor.submit()
    if wants_json(request):
        return editor.state(editor.grid(work.content))
    return editor.show(work.content)


def _chosen_page(work: WorkingCopy, artefact: str | None) -> GridPart:
    for page in pages_of(work.layout, work.content):
        if artefact is None or any(str(sheet.key) == artefact for sheet in page.sheets):
            return page
    raise Http404


@dataclass
class Review:
    """What the portal makes of a page while it is being typed."""

    computed: dict[str, str] = field(default_factory=dict)  # running totals, by the name of their cell
    problems: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)


@dataclass
class _GridEditor:
    """Answers one request for one page of the grid."""

    request: HttpRequest
    actor: Actor
    work: WorkingCopy
    page: GridPart

    def autosave(self) -> HttpResponse:
        """Save what the script sent. If someone else changed the page meanwhile, answer 409 with what they saved."""
        if not is_typist(self.request):
            return JsonResponse(OTHER_TYPIST, status=401)
        typed = self._typed()
        try:
            grid = self._save(typed)
        except StaleDraftError:
            return self.state(self.grid(self.work.content), status=409)
        except ValidationError as error:
            return JsonResponse({"detail": " ".join(error.messages)}, status=400)
        # The page was not stale, so it shows already what there is to say of the tables that did not change.
        return self.state(grid, only=self._saved.changed_in(typed))

    def submit(self) -> HttpResponse:
        """Save a plain form, then lead to the next tab, or back to this one if it has problems."""
        typed = self._typed()
        try:
            self._save(typed)
        except ValidationError as error:
            stale = isinstance(error, StaleDraftError)
            both = differences(self.work.layout, self.work.content, typed) if stale else []
            return self.show(typed, refusal=error.messages, both=both)
        if "stay" in self.request.POST or self._review(self.page.sheets, typed, as_finished=True).problems:
            return HttpResponseRedirect(f"{address('table', self.work.layout.visit)}{self.page.query}&{CHECKED}")
        return HttpResponseRedirect(self._frame()["next"].url)

    def state(self, grid: PageOfGrids, status: int = 200, only: Sequence[Sheet] | None = None) -> HttpResponse:
        """JSON for the page's script: all its cells, and the totals and remarks of all its artefacts or `only` some."""
        sheets = self.page.sheets if only is None else only
        found = self._review(sheets, grid.content, as_finished=CHECKED in self.request.GET)
        state = {
            "opened": grid.fingerprint(),
            "cells": grid.texts,
            "reviewed": [sheet.key for sheet in sheets],
            "computed": found.computed,
            "problems": list(map(_described, found.problems)),
            "warnings": list(map(_described, found.warnings)),
            "count": f"{self.page.values_in(grid.content)}/{self.page.size}",
        }
        return JsonResponse(state, status=status)

    def show(self, content: Content, **more: Any) -> HttpResponse:
        """The page with `content` in its cells: the saved draft, or what was typed and could not be saved."""
        grid = self._saved if content is self.work.content else self.grid(content)
        # Checking every number is slow, so a page that is merely opened leaves that to its script.
        found = Review()
        if CHECKED in self.request.GET:
            found = self._review(self.page.sheets, grid.content, as_finished=True)
            grid = grids_on(self.work.layout, self.page, content, computed=found.computed)
        context = {
            "grid": grid,
            "tables": [drawn(each, among_others=len(grid.grids) > 1) for each in grid.grids],
            "invalid": {problem.field for problem in found.problems},
            "opened": self._saved.fingerprint(),
            "review": found,
            # An answer that is there already stays in sight, so that it can be undone.
            "asks_cleaning": self.work.layout.asks_cleaning or any(cell.text for _, cell in grid.cleaning),
            "cleaning_choices": CLEANING.items(),
            "saved_at": self.work.saved_at,
        }
        return render(self.request, "submissions/table.html", self._frame() | context | more)

    def grid(self, content: Content, rows: int = 0) -> PageOfGrids:
        return grids_on(self.work.layout, self.page, content, rows=rows)

    @cached_property
    def _saved(self) -> PageOfGrids:
        """The saved draft, with an empty row in its budget for each that the browser has added."""
        return self.grid(self.work.content, rows=budget_rows_in(self.request.POST))

    def _typed(self) -> Content:
        sent = {name: self.request.POST.get(name, "") for name in self.request.POST}
        return typed_into(self._saved, sent)

    def _save(self, typed: Content) -> PageOfGrids:
        """Returns the grid as it now stands."""
        if self.request.POST.get("opened") != self._saved.fingerprint():
            raise StaleDraftError
        grid = grids_after_typing(self.work.layout.protocol, self._saved, typed)
        if grid.texts != self._saved.texts:
            save_work(self.actor, self.work, typed)
        return grid

    def _review(self, sheets: Sequence[Sheet], content: Content, *, as_finished: bool) -> Review:
        """An empty cell is a problem only once the page is taken `as_finished`."""
        protocol, form = self.work.layout.protocol, content.form
        found = Review()
        for sheet in sheets:
            typed, problems = read_cells(sheet, content.table(sheet.key), protocol, form)
            table = with_totals(typed, form)
            # A cell that could not be read comes back empty, and would be reported again as a gap.
            if as_finished and not problems:
                problems = gaps_in(sheet, table, protocol, form)
            found.computed |= computed(sheet, typed, form)
            found.problems += problems
            found.warnings += doubts(sheet, table, protocol, form)
        return found

    def _frame(self) -> dict[str, Any]:
        return frame(self.actor, self.work, self.page.key)


def _described(remark: Remark) -> dict[str, str]:
    return {"field": remark.field, "place": remark.place, "text": remark.text}
