"""A comparison's files that span the apps: its archive, and its technical protocol."""

from tempfile import TemporaryFile

from django import forms
from django.http import FileResponse, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from kcportal.accounts.forms import password_field
from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import expect, member_view
from kcportal.comparisons.models import Audience
from kcportal.documents import to_pdf_apart
from kcportal.web.downloads import download, show_pdf
from kcportal.web.pages import bind

from ..archives.encryption import check_passphrase
from ..archives.exporting import export_comparison


class ExportForm(forms.Form):
    """The fields are named as passwords, so that whatever keeps an unsent form leaves them out."""

    only_adds = True

    password = password_field("Passphrase", "It encrypts the archive. Nobody can recover it for you.", required=False)
    password_again = password_field("Repeat the passphrase", required=False)

    def clean_password(self) -> str:
        passphrase: str = self.cleaned_data["password"]
        if passphrase:
            check_passphrase(passphrase)
        return passphrase

    def clean(self) -> None:
        if not self.errors and self.cleaned_data["password"] != self.cleaned_data["password_again"]:
            self.add_error("password_again", "The two passphrases differ. Type both again.")


@member_view
def export(request: HttpRequest, actor: Actor) -> HttpResponseBase:
    expect(actor.may_export)
    form = bind(request, ExportForm)
    if not form.is_valid():
        return render(request, "portal/export.html", {"title": "Download the archive", "form": form})
    passphrase = form.cleaned_data["password"]
    file = TemporaryFile()  # noqa: SIM115 (the response closes it)
    export_comparison(actor, file, passphrase)
    file.seek(0)
    record(actor, "comparison.exported", "Downloaded the comparison's archive.", Audience.EVALUATIONS)
    return download(file, f"{actor.comparison}.zip.age" if passphrase else f"{actor.comparison}.zip")


@require_safe
@member_view
def protocol_pdf(request: HttpRequest, actor: Actor) -> FileResponse:
    from ..technical_protocol import document  # imported here because it loads matplotlib, which is slow

    return show_pdf(to_pdf_apart(document(actor)), f"{actor.comparison} technical protocol.pdf")
