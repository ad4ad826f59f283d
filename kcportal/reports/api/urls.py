from django.urls import path

from kcportal.comparisons.api.base import routes

from . import comments, versions

urlpatterns = [
    *routes(report=("reports", versions.Reports)),
    path("reports/<uuid:pk>/files/<slug:kind>/", versions.ReportFile.as_view(), name="report-file"),
    *routes(comment=("comments", comments.Comments)),
]
