"""A few pages built from the shared parts alone."""

from pathlib import Path

from django import forms
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect
from django.template import engines
from django.urls import path

from kcportal import urls
from kcportal.web.fields import TextField, YesNoField, described
from kcportal.web.pages import act, bind, form_page

received = []
job = {}


class ReceiptForm(forms.Form):
    carrier = forms.CharField(help_text="As on the <waybill>.")
    arrived = forms.DateField(label="Date of arrival", required=False)
    boxes = forms.IntegerField(label="Number of boxes", required=False, min_value=1)
    damaged = YesNoField(label="Is the packaging damaged?")
    details = TextField(label="Describe the damage", required=False, shown_when="damaged=yes")
    method = forms.ChoiceField(
        required=False,
        widget=forms.RadioSelect,
        choices=[
            ("mean", described("Weighted mean", "Weights follow 1/u².")),
            ("median", described("Median", "Robust.")),
        ],
    )
    photograph = forms.FileField(required=False)
    confirmed = forms.BooleanField(label="I have checked every filter", required=False, help_text="Use a bright lamp.")


def receive(**answers):
    if answers["carrier"] == "Pigeon":
        raise ValidationError({"carrier": "Pigeons are not insured.", "route": "The route has changed."})
    received.append(answers)
    return len(received)


def receipt(request):
    form = bind(request, ReceiptForm)
    return form_page(
        request,
        form,
        receive,
        then=lambda n: f"/gallery/?receipt={n}",
        message="Receipt saved.",
        title="Confirm receipt",
    )


def dispatch(request):
    return act(request, lambda: receive(carrier=request.POST["carrier"]), then="/gallery/", message="Dispatched.")


def _render(request, source, **context):
    return HttpResponse(engines["django"].from_string(source).render(context, request))


def gallery(request):
    source = Path(__file__).with_name("gallery.html").read_text(encoding="utf-8")
    return _render(request, source, page=Paginator(range(30), 10).page(2), title="Gallery")


def progress(request):
    if job["step"] == "done":
        return redirect("/gallery/")
    source = '{% extends "base.html" %}{% block content %}<p id="job" data-poll>{{ step }}</p>{% endblock %}'
    return _render(request, source, step=job["step"])


def fail(request, error):
    raise error


urlpatterns = [
    path("receipt/", receipt),
    path("dispatch/", dispatch),
    path("gallery/", gallery),
    path("progress/", progress),
    path("forbidden/", fail, {"error": PermissionDenied("Only the pilot can do this.")}),
    path("broken/", fail, {"error": RuntimeError("a secret")}),
    *urls.urlpatterns,
]
