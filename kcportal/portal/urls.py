from django.urls import path

from .views import archive, board, demo

app_name = "portal"
urlpatterns = [
    path("demo/", demo.sign_in_as, name="demo"),
    path("c/<slug:slug>/board/", board.board, name="board"),
    path("c/<slug:slug>/archive/", archive.export, name="export"),
]
