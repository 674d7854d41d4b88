from django.urls import path

from auction import live
from auction.views import creation, home, messages, people, rules, setup

AUCTION = "a/<uuid:auction_id>/"
SETUP = AUCTION + "setup/"
PEOPLE = SETUP + "people/"

app_name = "auction"
urlpatterns = [
    path("home/", home.home, name="home"),
    path(AUCTION, home.overview, name="overview"),
    path(AUCTION + "pulse/", live.pulse, name="pulse"),
    path(AUCTION + "rules/", rules.rules, name="rules"),
    path(AUCTION + "undertaking/", rules.undertaking, name="undertaking"),
    path(AUCTION + "messages/", messages.general, name="messages"),
    path(AUCTION + "messages/<uuid:seat_id>/", messages.thread, name="thread"),
    path("auctions/new/", creation.from_builtin, name="create"),
    path("auctions/new/own/", creation.from_own_rulebook, name="create-own"),
    path("auctions/new/<slug:name>.toml", creation.builtin_file, name="builtin-file"),
    path(SETUP, setup.setup, name="setup"),
    path(SETUP + "rulebook/", setup.rulebook, name="rulebook"),
    path(SETUP + "rulebook.toml", setup.rulebook_file, name="rulebook-file"),
    path(SETUP + "schedule/", setup.schedule, name="schedule"),
    path(SETUP + "help-desk/", setup.help_desk, name="help-desk"),
    path(SETUP + "closing-round/", setup.closing_hold, name="closing-hold"),
    path(SETUP + "changes/", setup.changes, name="changes"),
    path(SETUP + "secrets/", setup.secrets, name="secrets"),
    path(SETUP + "publish/", setup.publish, name="publish"),
    path(SETUP + "discard/", setup.discard, name="discard"),
    path(SETUP + "prices/", setup.prices, name="prices"),
    path(SETUP + "trial/", creation.trial, name="trial"),
    path(SETUP + "products/new/", setup.add_product, name="add-product"),
    path(SETUP + "products/<uuid:product_id>/", setup.product, name="product"),
    path(SETUP + "products/<uuid:product_id>/remove/", setup.remove_product, name="remove-product"),
    path(PEOPLE, people.people, name="people"),
    path(PEOPLE + "seats/add/", people.seat_company, name="seat"),
    path(PEOPLE + "seats/new/", people.seat_new_company, name="seat-new"),
    path(PEOPLE + "seats/utility/", people.utility_seats, name="utility-seats"),
    path(PEOPLE + "seats/<uuid:seat_id>/", people.eligibility, name="eligibility"),
    path(PEOPLE + "seats/<uuid:seat_id>/invite/", people.invite_to_seat, name="invite-to-seat"),
    path(PEOPLE + "seats/<uuid:seat_id>/remove/", people.unseat, name="unseat"),
    path(PEOPLE + "invitations/new/", people.invite_official, name="invite-official"),
    path(PEOPLE + "invitations/<uuid:nomination_id>/", people.withdraw_invitation, name="withdraw-invitation"),
    path(PEOPLE + "officials/<uuid:appointment_id>/", people.permissions, name="permissions"),
    path(PEOPLE + "officials/<uuid:appointment_id>/remove/", people.remove_official, name="remove-official"),
]
