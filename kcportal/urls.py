"""Every address of the portal."""

from django.urls import URLPattern, URLResolver, include, path

from kcportal.jobs.views import health

urlpatterns: list[URLPattern | URLResolver] = [
    path("health/", health, name="health"),
    path("c/<slug:slug>/", include("kcportal.comparisons.urls")),
]
