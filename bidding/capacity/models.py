from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from django.db import models

from accounts.models import User
from auction.models import Auction, Award, Product, RecordEntry, Seat
from backbone.files import private_name
from backbone.models import Model
from bidding.window import SealedWindow

TENTH = Decimal("0.1")


class Window(SealedWindow):
    """The one span in which offers are taken, and what follows it."""

    class State(models.TextChoices):
        OPEN = "open", "Window open"
        TIMEOUT = "timeout", "Time-out"
        REVIEW = "review", "Window closed: in review"
        CLEARING = "clearing", "Clearing"
        CLEARED = "cleared", "Cleared"

    auction = models.OneToOneField(Auction, on_delete=models.PROTECT, related_name="window")
    state = models.CharField(max_length=16, choices=State, default=State.OPEN)


class Deadline(Model):
    """A date of the auction's schedule (Appendix 5, X.4.1). Those of forms and security are the applications'."""

    class Key(models.TextChoices):
        OBLIGATION = "obligation", "The preliminary requirement is posted"
        COSTS_OPEN = "costs-open", "Cost data can be entered"
        MEETING = "meeting", "Stakeholder meeting"
        REVENUES = "revenues", "Last day to ask the monitor for net revenues"
        OPT_OUT = "opt-out", "Last day for load to opt out"
        COSTS = "costs", "Cost data is due"
        PLANNED = "planned-generation", "Planned generation must be listed"
        EFFICIENCY = "efficiency", "Energy efficiency must be listed, with its measurement plan"
        ANSWERS = "answers", "The monitor gives its cost figures"
        CONTEST = "contest", "Last day to contest a cost figure"
        DEMAND_PAPERS = "demand-papers", "Estimates and documents for demand response are due"
        DEMAND = "demand", "Demand response must be listed"
        REQUIREMENT = "requirement", "The requirement is final"
        CANCEL = "cancel", "The utility's right to cancel ends"

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="capacity_deadlines")
    key = models.CharField(max_length=24, choices=Key)
    at = models.DateTimeField()

    class Meta:
        ordering = ["at"]
        constraints = [models.UniqueConstraint(fields=["auction", "key"], name="one_deadline_a_key")]


class Resource(Model):
    class Kind(models.TextChoices):
        EXISTING = "existing-generation", "Existing generation"
        PLANNED = "planned-generation", "Planned generation"
        DEMAND = "demand", "Demand response"
        EFFICIENCY = "efficiency", "Energy efficiency"

    class Status(models.TextChoices):
        WAITING = "waiting", "Awaiting approval"
        APPROVED = "approved", "Approved"
        REFUSED = "refused", "Not approved"
        DISCARDED = "discarded", "Discarded"

    seat = models.ForeignKey(Seat, on_delete=models.PROTECT, related_name="resources")
    name = models.CharField(max_length=80)
    kind = models.CharField(max_length=24, choices=Kind)
    installed_mw = models.DecimalField(max_digits=10, decimal_places=1)
    outage_percent = models.DecimalField(max_digits=6, decimal_places=3, null=True, blank=True)
    outage_by_year = models.JSONField(default=dict)  # By a product's id, where the rate differs.
    unforced_share = models.DecimalField(max_digits=12, decimal_places=8)  # Unforced MW for each installed MW.
    unforced_mw = models.DecimalField(max_digits=10, decimal_places=1)
    cleared_in_base_auction = models.BooleanField(default=False)
    self_supply_load_mw = models.DecimalField(max_digits=10, decimal_places=1, null=True, blank=True)
    details = models.TextField(blank=True)
    version = models.PositiveIntegerField(default=1)  # An approval names the version that its reviewer saw.
    status = models.CharField(max_length=16, choices=Status, default=Status.WAITING)
    note = models.TextField(blank=True)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["seat", "name"], name="one_resource_a_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def is_generation(self) -> bool:
        return self.kind in (self.Kind.EXISTING, self.Kind.PLANNED)

    @property
    def has_cost(self) -> bool:
        return self.kind == self.Kind.EXISTING

    def outage_in(self, product: Product) -> Decimal | None:
        own = self.outage_by_year.get(str(product.id))
        return self.outage_percent if own is None else Decimal(own)

    def share_in(self, product: Product) -> Decimal:
        """Unforced MW for each installed MW in that year (VIII.3.2)."""
        outage = self.outage_in(product)
        return self.unforced_share if outage is None else 1 - outage / 100

    def unforced_mw_in(self, product: Product) -> Decimal:
        return (self.installed_mw * self.share_in(product)).quantize(TENTH, ROUND_FLOOR)


class Cost(Model):
    """An existing unit's cost-based offer for one year. `agreed` stands until it is replaced or lapses."""

    class Basis(models.TextChoices):
        DEFAULT = "default", "The default avoidable cost, less projected market revenues"
        DOCUMENTED = "documented", "Documented avoidable or opportunity costs"
        BASE_AUCTION = "base-auction", "A multiple of the base auction's price"

    class Status(models.TextChoices):
        PROPOSED = "proposed", "With the monitor"
        AGREED = "agreed", "Agreed"
        DECLINED = "declined", "Declined"

    resource = models.ForeignKey(Resource, on_delete=models.PROTECT, related_name="costs")
    product = models.ForeignKey(Product, on_delete=models.CASCADE, related_name="+")
    basis = models.CharField(max_length=16, choices=Basis)
    asked = models.DecimalField(max_digits=9, decimal_places=2, null=True, blank=True)
    explanation = models.TextField(blank=True)
    paper = models.FileField(upload_to=private_name, blank=True)
    paper_name = models.CharField(max_length=200, blank=True)
    version = models.PositiveIntegerField(default=1)
    status = models.CharField(max_length=16, choices=Status, default=Status.PROPOSED)
    answered_in_review = models.BooleanField(default=False)
    agreed = models.DecimalField(max_digits=9, decimal_places=2, null=True, blank=True)
    note = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["resource", "product"], name="one_cost_a_year")]

    @property
    def needs_proposal(self) -> bool:
        return self.status == self.Status.DECLINED and self.agreed is None

    @property
    def is_election(self) -> bool:
        """Whether the seller has a right to this basis, so that only the monitor's figure is lacking (IX.2.1)."""
        return self.basis != self.Basis.DOCUMENTED


class EarlierPaper(Model):
    """A document that came before a cost's latest. It still belongs to the seller's case."""

    cost = models.ForeignKey(Cost, on_delete=models.CASCADE, related_name="earlier_papers")
    version = models.PositiveIntegerField()  # The last version of the cost that had it as its latest.
    paper = models.FileField(upload_to=private_name)
    paper_name = models.CharField(max_length=200)

    class Meta:
        ordering = ["-version"]


class Finding(Model):
    """An offer that the monitor must rule on."""

    class Kind(models.TextChoices):
        PLANNED = "planned-generation", "Planned generation priced high"
        MINIMUM = "minimum-offer", "Minimum offer price"
        SELF_SUPPLY = "self-supply", "Self-supply"

    class Outcome(models.TextChoices):
        PASS = "pass", "The offer stands"
        REVISE = "revise", "The seller may revise it to a price limit, or it is removed"
        RAISE = "raise", "Its prices are raised to a floor"
        REPLACE = "replace", "It fails, and a replacement price is paid for the year"
        REMOVE = "remove", "The offer is removed"

    resource = models.ForeignKey(Resource, on_delete=models.PROTECT, related_name="findings")
    product = models.ForeignKey(Product, on_delete=models.PROTECT, related_name="+")
    kind = models.CharField(max_length=24, choices=Kind)
    cause = models.TextField()
    outcome = models.CharField(max_length=16, choices=Outcome, blank=True)
    price = models.DecimalField(max_digits=9, decimal_places=2, null=True, blank=True)
    grounds = models.TextField(blank=True)
    revise_until = models.DateTimeField(null=True, blank=True)
    voids_revision = models.BooleanField(default=False)  # The offer of the window stands, and not its revision.

    class Meta:
        ordering = ["product__position", "resource__name", "kind"]


class Offer(Model):
    """A seller's whole offer for one year or, with `revises`, one resource's answer to a ruling. Never changed."""

    seat = models.ForeignKey(Seat, on_delete=models.PROTECT, related_name="capacity_offers")
    product = models.ForeignKey(Product, on_delete=models.PROTECT, related_name="+")
    revises = models.ForeignKey(Finding, null=True, blank=True, on_delete=models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    lots = models.JSONField()  # As documents.record.capacity describes them.
    total_mw = models.DecimalField(max_digits=14, decimal_places=1)
    confirmation = models.CharField(max_length=40, db_index=True)
    confirmed_at = models.DateTimeField()
    confirmed_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    entry = models.OneToOneField(RecordEntry, on_delete=models.PROTECT, related_name="+")

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["seat", "product", "number"], name="one_offer_a_number")]

    @property
    def author(self) -> str:
        return str(self.confirmed_by)


class Package(Model):
    """How a seller stands: its forms and security as the window closed, the manager's verdict, and its affiliates."""

    class Verdict(models.TextChoices):
        ACCEPTED = "accepted", "Accepted"
        REJECTED = "rejected", "Rejected"

    seat = models.OneToOneField(Seat, on_delete=models.PROTECT, related_name="package")
    problems = models.JSONField(default=list)
    verdict = models.CharField(max_length=16, choices=Verdict, blank=True)
    reason = models.TextField(blank=True)
    group = models.CharField(max_length=80, blank=True)
    owner = models.CharField(max_length=40, blank=True)  # The seat's code that stands for its group.


class Clearing(Model):
    """One year's whole result, with every seller's prices and costs."""

    product = models.OneToOneField(Product, on_delete=models.PROTECT, related_name="capacity_clearing")
    price = models.DecimalField(max_digits=9, decimal_places=2, null=True, blank=True)
    offered_mw = models.DecimalField(max_digits=14, decimal_places=1)  # Without what was rejected or removed.
    cleared_mw = models.DecimalField(max_digits=10, decimal_places=1)
    result = models.JSONField()


class Transfer(Model):
    """The installed capacity that an award passes to the utility (VIII.3.2 to VIII.3.4)."""

    award = models.OneToOneField(Award, on_delete=models.PROTECT, related_name="transfer")
    resource = models.ForeignKey(Resource, on_delete=models.PROTECT, related_name="transfers")
    final_share = models.DecimalField(max_digits=12, decimal_places=8, null=True, blank=True)

    @property
    def mw(self) -> Decimal:
        return self.award.mw or Decimal(0)

    @property
    def revenue(self) -> Decimal:
        product = self.award.product
        return self.mw * self.award.price * product.delivery_days

    @property
    def installed_mw(self) -> Decimal:
        """Rounded up, so that it covers the award. Final figures can lower it, but never raise it."""
        share = max(self.resource.share_in(self.award.product), self.final_share or 0)
        return min((self.mw / share).quantize(TENTH, ROUND_CEILING), self.resource.installed_mw)

    @property
    def shortfall_mw(self) -> Decimal:
        """The unforced capacity that worse final figures leave the seller to replace."""
        if self.final_share is None:
            return Decimal(0)
        return max(self.mw - self.installed_mw * self.final_share, Decimal(0)).quantize(TENTH, ROUND_CEILING)
