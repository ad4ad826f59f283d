from django.urls import path

from .views import board, downloads, home, load, overview

app_name = "portal"
urlpatterns = [
    path("", home.home, name="home"),
    path("new/", home.new, name="new"),
    path("load/", load.load, name="load"),
    path("c/<slug:slug>/protocol/technical-protocol.pdf", downloads.protocol_pdf, name="protocol-pdf"),
    path("c/<slug:slug>/", overview.overview, name="overview"),
    path("demo/", home.sign_in_as, name="demo"),
    path("c/<slug:slug>/board/", board.board, name="board"),
    path("c/<slug:slug>/archive/", downloads.export, name="export"),
]
