"""An auction in set-up, with somebody in every role, built through the real services."""

import uuid
from decimal import Decimal

from allauth.account.models import EmailAddress
from allauth.mfa.totp.internal.auth import TOTP
from django.test import Client
from django.urls import reverse

from accounts.actors import Actor
from accounts.models import Company, User
from auction import rulebook
from auction.formats import CLOCK
from auction.models import Role
from auction.services import creation, people
from tests.support.snapshots import remembered

PASSWORD = "a long enough password"
TOTP_SECRET = "JBSWY3DPEHPK3PXP"


def make_user(name, **fields):
    email = f"{name.lower().replace(' ', '.')}.{uuid.uuid4().hex[:6]}@example.com"
    user = User.objects.create_user(email=email, password=PASSWORD, name=name, **fields)
    EmailAddress.objects.create(user=user, email=email, primary=True, verified=True)
    if user.is_official:
        give_second_factor(user)
    return user


def give_second_factor(user):
    TOTP.activate(user, TOTP_SECRET)
    user.has_second_factor = True


def make_supplier(company_name):
    return make_user(f"{company_name} Trader", company=Company.objects.create(name=company_name))


def signed_in(user):
    client = Client()
    if user is not None:
        client.force_login(user)
    return client


class World:
    """`bidder` (seat A) and `rival` (seat B) are seated unless `eligibility=()`; `outsider` has a company but no
    seat; `stranger` manages nothing here; `decider` is the commission's person who may decide."""

    @remembered
    def __init__(self, rules="firstenergy-2008", products=None, eligibility=None, text=None, published=True):
        self.manager = make_user("Test Manager", may_create_auctions=True, is_official=True)
        self.stranger = make_user("Other Manager", may_create_auctions=True, is_official=True)
        self.actor = Actor(self.manager)
        self.auction = creation.create_auction(
            actor=self.actor,
            name="Test Auction",
            rulebook_text=text or rulebook.builtin_text(rules),
            product_count=products,
        )
        self.commission = self._appoint("Commission Staff", Role.COMMISSION)
        self.decider = self._appoint("Commission Chair", Role.COMMISSION, may_decide=True)
        self.monitor = self._appoint("Market Monitor", Role.MONITOR)
        self.utility = self._appoint("Utility Officer", Role.UTILITY)
        for appointment in self.auction.appointments.all():
            people.sign_undertaking(actor=Actor(appointment.user), appointment=appointment, signed_name="Signed")
        self.auction.is_published = published
        self.auction.save()
        if self.auction.uses(CLOCK):
            self.auction.products.update(
                min_starting_price=Decimal(50), max_starting_price=Decimal(100), starting_price=Decimal(75)
            )

        self.bidder = make_supplier("Acorn Power")
        self.rival = make_supplier("Bramble Energy")
        self.outsider = make_supplier("Outside Supply")
        self.seats, self.traders = {}, {}
        if eligibility is None:
            eligibility = [sum(product.target for product in self.auction.products.all())] * 2
        for number, tranches in enumerate(eligibility):
            code = chr(ord("A") + number) if number < 26 else f"Z{number:04}"
            self.seat(code, tranches, {"A": self.bidder, "B": self.rival}.get(code))

    def seat(self, code, eligibility, user=None):
        self.traders[code] = user or make_supplier(f"Supplier {code}")
        self.seats[code] = people.seat_bidder(
            actor=self.actor,
            auction=self.auction,
            company=self.traders[code].company,
            eligibility=eligibility,
            code=code,
        )

    def url(self, route, **arguments):
        return reverse(route, kwargs={"auction_id": self.auction.id, **arguments})

    def _appoint(self, name, role, **options):
        user = make_user(name, is_official=True)
        people.appoint(actor=self.actor, auction=self.auction, user=user, role=role, **options)
        return user
