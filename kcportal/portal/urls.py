from django.urls import path

from .views import archive, board, demo, home, load, new, overview, protocol_pdf

app_name = "portal"
urlpatterns = [
    path("", home.home, name="home"),
    path("new/", new.new, name="new"),
    path("load/", load.load, name="load"),
    path("c/<slug:slug>/protocol/technical-protocol.pdf", protocol_pdf.protocol_pdf, name="protocol-pdf"),
    path("c/<slug:slug>/", overview.overview, name="overview"),
    path("demo/", demo.sign_in_as, name="demo"),
    path("c/<slug:slug>/board/", board.board, name="board"),
    path("c/<slug:slug>/archive/", archive.export, name="export"),
]
