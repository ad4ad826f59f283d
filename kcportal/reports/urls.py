from django.urls import path

from .views import executive, sections, steps, versions, wording

app_name = "reports"
urlpatterns = [
    path("report/", versions.index, name="index"),
    path("report/generate/", versions.generate, name="generate"),
    path("report/text/", wording.passages, name="texts"),
    path("report/text/<slug:key>/", wording.passage, name="text"),
    path("report/text/<slug:key>/restore/", wording.restore, name="restore"),
    path("report/options/", wording.options, name="options"),
    path("report/publish/", steps.publish, name="publish"),
    path("report/unpublish/", steps.unpublish, name="unpublish"),
    path("report/executive/preview/<slug:kind>/", executive.preview, name="executive-preview"),
    path("report/executive/issue/", executive.issue, name="executive-issue"),
    path("report/executive/<uuid:pk>/<slug:kind>/", executive.file, name="executive-file"),
    path("report/comments/<uuid:pk>/answer/", sections.answer, name="answer"),
    path("report/<uuid:pk>/", versions.version_page, name="version"),
    path("report/<uuid:pk>/files/<slug:kind>/", versions.file, name="file"),
    path("report/<uuid:pk>/read/<slug:key>/", sections.section, name="section"),
    path("report/<uuid:pk>/issue/", steps.issue, name="issue"),
    path("report/<uuid:pk>/ballot/", steps.reopen, name="reopen"),
    path("report/<uuid:pk>/approve/", steps.approve, name="approve"),
    path("report/<uuid:pk>/final/", steps.final, name="final"),
]
