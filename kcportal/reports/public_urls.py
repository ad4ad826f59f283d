from django.urls import path

from .views import public

app_name = "published"
urlpatterns = [
    path("", public.report, name="report"),
    path("read/<slug:key>/", public.section, name="section"),
    path("files/<slug:kind>/", public.file, name="file"),
]
