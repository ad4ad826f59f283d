from django.urls import path

from kcportal.comparisons.api.base import routes

from . import drafts, proposals, results, revisions, signing

urlpatterns = [
    path("visits/<uuid:pk>/draft/", drafts.DraftView.as_view(), name="draft"),
    *routes(
        visit=("visits", signing.Signing),
        revision=("revisions", revisions.Revisions),
        result=("results", results.ResultListing),
        budget=("budgets", results.Budgets),
        proposal=("proposals", proposals.Proposals),
    ),
]
