from django.urls import path

from .views import archive, board, demo, home, overview

app_name = "portal"
urlpatterns = [
    path("", home.home, name="home"),
    path("c/<slug:slug>/", overview.overview, name="overview"),
    path("demo/", demo.sign_in_as, name="demo"),
    path("c/<slug:slug>/board/", board.board, name="board"),
    path("c/<slug:slug>/archive/", archive.export, name="export"),
]
