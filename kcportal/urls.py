"""Every address of the portal."""

from django.conf import settings
from django.urls import URLPattern, URLResolver, include, path

from kcportal.jobs.views import health
from kcportal.web.resume import resume

pages: list[URLPattern | URLResolver] = [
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
if settings.OIDC_ISSUER:
    pages.append(path("account/institute/", include("kcportal.accounts.institute")))

urlpatterns = pages
if settings.SITE_PATH != "/":
    # The path is part of every route, so a link is right in whichever thread or worker it is made.
    urlpatterns = [path(settings.SITE_PATH[1:], include(pages)), path("health/", health)]
