from django.urls import path

from auction.library.views import auctions, books

LIBRARY = "p/<uuid:program_id>/rulebooks/"
BOOK = LIBRARY + "<uuid:book_id>/"
OWN = "a/<uuid:auction_id>/setup/rulebook/"

app_name = "library"
urlpatterns = [
    path(LIBRARY, books.index, name="index"),
    path(LIBRARY + "new/", books.add, name="add"),
    path(BOOK, books.book, name="book"),
    path(BOOK + "topics/<slug:topic>/", books.topic, name="topic"),
    path(BOOK + "text/", books.text, name="text"),
    path(BOOK + "remove/", books.remove, name="remove"),
    path(BOOK + "<int:number>/", books.version, name="version"),
    path(BOOK + "<int:number>/restore/", books.restore, name="restore"),
    path(BOOK + "<int:number>.toml", books.file, name="file"),
    path(OWN + "topics/", auctions.topics, name="auction-topics"),
    path(OWN + "topics/<slug:topic>/", auctions.topic, name="auction-topic"),
    path(OWN + "library/", auctions.take, name="take"),
    path(OWN + "defaults/", auctions.defaults, name="defaults"),
]
