from django.urls import path

from .views import files

app_name = "comparisons"
urlpatterns = [
    path("files/<uuid:pk>/", files.download, name="file"),
]
