from django.urls import URLPattern, URLResolver, path

from .files import downloads, uploads
from .views import check, draft, facility, proposals, revisions, table, variants, visits

app_name = "submissions"
urlpatterns: list[URLPattern | URLResolver] = [
    path("results/", visits.index, name="index"),
    path("results/visits/<uuid:pk>/", visits.visit, name="visit"),
    path("results/visits/<uuid:pk>/facility/", facility.facility, name="facility"),
    path("results/visits/<uuid:pk>/table/", table.table, name="table"),
    path("results/visits/<uuid:pk>/corrections/", draft.corrections, name="corrections"),
    path("results/visits/<uuid:pk>/methods/", variants.edit, name="variants"),
    path("results/visits/<uuid:pk>/reuse/", draft.reuse, name="reuse"),
    path("results/visits/<uuid:pk>/discard/", draft.discard, name="discard"),
    path("results/visits/<uuid:pk>/check/", check.check, name="check"),
    path("results/visits/<uuid:pk>/workbook/", downloads.workbook, name="workbook"),
    path("results/visits/<uuid:pk>/word-form/", downloads.word_form, name="word-form"),
    path("results/visits/<uuid:pk>/upload/", uploads.upload, name="upload"),
    path("results/upload/", uploads.upload_many, name="upload-many"),
    path("results/upload/blank/", downloads.long_table, name="long-table"),
    path("results/revisions/<uuid:pk>/", revisions.revision, name="revision"),
    path("results/revisions/<uuid:pk>/pdf/", revisions.pdf, name="revision-pdf"),
    path("results/revisions/<uuid:pk>/content/", revisions.content, name="revision-content"),
    path("results/revisions/<uuid:pk>/dcc/", revisions.dcc, name="revision-dcc"),
    path("results/revisions/<uuid:pk>/scan/", revisions.scan, name="scan"),
    path("results/changes/<uuid:pk>/", proposals.change, name="change"),
    path("results/laboratories/<uuid:pk>/withdraw/", proposals.withdraw, name="withdraw"),
]
