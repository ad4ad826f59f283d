"""Every address of the portal."""

from django.urls import URLPattern, URLResolver, include, path

from kcportal.jobs.views import health
from kcportal.web.resume import resume

urlpatterns: list[URLPattern | URLResolver] = [
    path("health/", health, name="health"),
    path("resume/", resume, name="resume"),
    path("api/v1/", include("kcportal.portal.api.urls")),
    path("account/", include("kcportal.accounts.allauth_urls")),
    path("", include("kcportal.accounts.urls")),
    path("c/<slug:slug>/", include("kcportal.comparisons.urls")),
    path("c/<slug:slug>/", include("kcportal.circulation.urls")),
    path("c/<slug:slug>/", include("kcportal.submissions.urls")),
    path("c/<slug:slug>/", include("kcportal.evaluation.urls")),
    path("c/<slug:slug>/", include("kcportal.reports.urls")),
    path("published/<slug:slug>/", include("kcportal.reports.public_urls")),
    path("", include("kcportal.portal.urls")),
]
