from django.urls import path

from .views import archive

app_name = "portal"
urlpatterns = [
    path("c/<slug:slug>/archive/", archive.export, name="export"),
]
