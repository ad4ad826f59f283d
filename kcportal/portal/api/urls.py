"""Every route of version 1. None is ever removed or renamed."""

from django.urls import URLPattern, URLResolver, include, path

from kcportal.comparisons.api.invitations import AcceptInvitation

from . import comparisons, reference, root

in_a_comparison: list[URLPattern | URLResolver] = [
    path("", comparisons.ComparisonView.as_view(), name="comparison"),
    path("", include("kcportal.comparisons.api.urls")),
    path("", include("kcportal.circulation.api.urls")),
    path("", include("kcportal.submissions.api.urls")),
    path("", include("kcportal.evaluation.api.urls")),
    path("", include("kcportal.reports.api.urls")),
]

app_name = "api"
urlpatterns = [
    path("", root.Root.as_view(), name="root"),
    path("schema/", reference.schema, name="schema"),
    path("reference/", reference.page, name="reference"),
    path("me/", root.Me.as_view(), name="me"),
    path("tasks/", root.Tasks.as_view(), name="tasks"),
    path("accept-invitation/", AcceptInvitation.as_view(), name="accept-invitation"),
    path("comparisons/", comparisons.Comparisons.as_view(), name="comparisons"),
    path("comparisons/<slug:slug>/", include(in_a_comparison)),
    path("<path:rest>", root.NotFoundView.as_view(), name="nothing"),
]
