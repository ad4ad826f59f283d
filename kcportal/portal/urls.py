from django.urls import path

from .views import archive, board

app_name = "portal"
urlpatterns = [
    path("c/<slug:slug>/board/", board.board, name="board"),
    path("c/<slug:slug>/archive/", archive.export, name="export"),
]
