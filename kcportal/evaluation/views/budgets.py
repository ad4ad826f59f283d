"""The second check: the uncertainty budgets without values, and questions about them."""

from functools import partial
from uuid import UUID

from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, get_part, member_view, require
from kcportal.comparisons.models import Laboratory
from kcportal.comparisons.protocol import Protocol
from kcportal.comparisons.reach import email_to_laboratories
from kcportal.documents import Column, Row, StrongRow, Table, html_blocks
from kcportal.record.measurand import shared_unit
from kcportal.submissions.budgets import BudgetLine, budget_of
from kcportal.submissions.results import SignedTable, signed_tables
from kcportal.submissions.rows import NAMES
from kcportal.web.pages import bind, form_page

from ..actions import questions
from ..checks import reporting_laboratories
from ..forms import TextForm
from ..models import Question, Step
from .steps import page_of, review_page, step_context

NO_VALUES = "Every laboratory reads it. Quote no measured value, and no uncertainty in another form than the one shown."
TABLES_A_PAGE = 12


@member_view
def index(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.sees_budgets)
    reporting = [laboratory.pk for laboratory in reporting_laboratories(actor.comparison)]
    laboratories = actor.comparison.laboratories.filter(pk__in=reporting).annotate(
        asked=Count("questions"), open=Count("questions", filter=Q(questions__answered_at=None))
    )
    return review_page(request, actor, Step.BUDGETS, {"laboratories": laboratories.order_by("position", "acronym")})


@member_view
def of_laboratory(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    context = step_context(actor, Step.BUDGETS)
    laboratory = get_part(actor, Laboratory.objects.taking_part(), pk)
    own = [signed for signed in signed_tables(actor.comparison) if signed.laboratory == laboratory]
    page = page_of(request, own, TABLES_A_PAGE)
    return form_page(
        request,
        bind(request, TextForm, name="text", label="Your question", hint=NO_VALUES),
        partial(questions.ask, actor, laboratory=laboratory),
        then=Question.get_absolute_url,
        message=f"Your question is posted. {email_to_laboratories(actor.comparison, [laboratory])}",
        template="evaluation/checks/budget.html",
        context=context,
        title=f"Budgets of {laboratory}",
        laboratory=laboratory,
        page=page,
        tables=html_blocks([_table(number, signed, actor.comparison.protocol) for number, signed in enumerate(page)]),
        questions=laboratory.questions.prefetch_related("replies"),
    )


@member_view
def reply(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    expect(actor.sees_budgets)
    question = get_part(actor, Question.objects.filter(laboratory__status__in=Laboratory.TAKING_PART), pk)
    require(actor.may_answer_checks)
    return form_page(
        request,
        bind(request, TextForm, name="text", label="Your reply", hint=NO_VALUES),
        partial(questions.reply, actor, question=question),
        then=question.get_absolute_url(),
        message="Your reply is posted.",
        template="evaluation/checks/reply.html",
        title=f"Reply about the budgets of {question.laboratory}",
        submit="Send the reply",
        cancel_url=question.get_absolute_url(),
        question=question,
    )


def _table(number: int, signed: SignedTable, protocol: Protocol) -> Table:
    budget = budget_of(signed, protocol, hides_values=True)
    unit = shared_unit(signed.sheet.units)
    has_rho = any(row.rho for row in budget.components)
    headings = [heading or "Uncertainty" for heading in budget.points]
    if has_rho:
        headings.append("Correlation ρ")

    def line(row: BudgetLine) -> Row:
        printed = ["∞" if cell == "inf" else cell for cell in row.cells]
        cells = [row.name, *printed]
        if has_rho:
            cells.append(row.rho)
        return StrongRow(cells) if row.name == NAMES["total"] else cells

    # One form only: an absolute and a relative uncertainty together would give the value away.
    if budget.relative:
        form = " in per cent"
    elif unit:
        form = f" in {unit}"
    else:
        form = ""
    where = f"{budget.artefact}, {signed.visit.which}"
    number_columns = [Column(heading, number=True) for heading in headings]
    return Table(
        f"budget-{number}",
        f"{where}: standard uncertainties{form}.",
        [Column("Component"), *number_columns],
        [line(row) for row in (*budget.components, *budget.totals)],
    )
