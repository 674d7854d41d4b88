from zoneinfo import ZoneInfo

from django.db import models

from auction import rulebook
from auction.commodities import Commodity
from auction.formats import CLOCK, STANDARD_OFFER_FORMATS, Approver, ProcedureSpec, Trait, format_named
from auction.models.programs import Program
from auction.procedure import Procedure, implementation_of
from backbone.models import Model


class Auction(Model):
    class Status(models.TextChoices):
        SETUP = "setup", "Not yet open"
        LIVE = "live", "Live"
        CLOSED = "closed", "Closed"
        CANCELLED = "cancelled", "Canceled"

    class Decision(models.TextChoices):
        ACCEPTED = "accepted", "Accepted"
        REJECTED = "rejected", "Rejected"

    name = models.CharField(max_length=200)
    created_at = models.DateTimeField()
    status = models.CharField(max_length=16, choices=Status, default=Status.SETUP, db_index=True)
    is_published = models.BooleanField(default=False, help_text="Listed on the public site and open to applicants.")
    trial_of = models.ForeignKey("self", null=True, blank=True, on_delete=models.PROTECT, related_name="trials")
    # A trial has none. An auction that was not created from its program's pages follows its rulebook's utility.
    program = models.ForeignKey(Program, null=True, blank=True, on_delete=models.PROTECT, related_name="auctions")
    created_in_program = models.BooleanField(default=False)

    rulebook_text = models.TextField()  # Its own copy, so that it keeps the rules that it opened with.
    utility = models.CharField(max_length=200)
    format = models.CharField(max_length=16)
    time_zone = models.CharField(max_length=64)
    holidays = models.JSONField(default=list, blank=True)  # ISO dates, beyond the public holidays.

    holds_closing_round = models.BooleanField(default=False)  # See bidding/services/closing.py.
    help_desk = models.CharField(max_length=200, blank=True)  # Its telephone number, as bidders are shown it.

    starts_at = models.DateTimeField(null=True, blank=True)
    prices_announced_at = models.DateTimeField(null=True, blank=True)
    bidding_seconds = models.PositiveIntegerField(default=0)
    calculating_seconds = models.PositiveIntegerField(default=0)
    reporting_seconds = models.PositiveIntegerField(default=0)
    extension_seconds = models.PositiveIntegerField(default=0)
    recess_seconds = models.PositiveIntegerField(default=0)

    # Secret from bidders, but for a floor that is told. The manager may reduce the volume until supply reaches
    # `cut_lapse_ratio` times the targets at prices within the reservation prices, and through `cut_last_round`.
    reporting_floor = models.PositiveIntegerField(null=True, blank=True)
    cut_criteria = models.TextField(blank=True)
    cut_lapse_ratio = models.DecimalField(max_digits=6, decimal_places=2, null=True, blank=True)
    cut_last_round = models.PositiveIntegerField(null=True, blank=True)

    seed = models.CharField(max_length=200, blank=True)  # Secret from everyone until the close.
    seed_commitment = models.CharField(max_length=64, blank=True)

    opened_at = models.DateTimeField(null=True, blank=True)
    closed_at = models.DateTimeField(null=True, blank=True)
    decide_by = models.DateTimeField(null=True, blank=True)  # The end of the commission's window, as announced.
    certified_at = models.DateTimeField(null=True, blank=True)
    decision = models.CharField(max_length=16, choices=Decision, blank=True)
    decided_at = models.DateTimeField(null=True, blank=True)
    utility_told_at = models.DateTimeField(null=True, blank=True)
    released_at = models.DateTimeField(null=True, blank=True)
    discarded_at = models.DateTimeField(null=True, blank=True)  # Cancelled unpublished, and left off every list.

    def __str__(self) -> str:
        return self.name

    @property
    def rules(self) -> rulebook.Rulebook:
        return rulebook.load(self.rulebook_text)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def floor_is_told(self) -> bool:
        """Whether the manager sets a reporting floor that bidders then read on the rules page."""
        clock = self.rules.clock
        is_set = clock is not None and clock.reporting.floor_is_secret
        return is_set and not self.rules.reporting_in(self.format).floor_is_secret

    @property
    def is_trial(self) -> bool:
        return self.trial_of_id is not None

    @property
    def buys_standard_offer(self) -> bool:
        return self.format in STANDARD_OFFER_FORMATS

    def uses(self, trait: Trait) -> bool:
        """Whether its format has that commodity, approver or procedure."""
        return format_named(self.format).uses(trait)

    @property
    def commodity(self) -> Commodity:
        return format_named(self.format).commodity

    @property
    def approver(self) -> Approver:
        return format_named(self.format).approver

    @property
    def procedure(self) -> Procedure:
        return implementation_of(format_named(self.format).procedure)

    @property
    def fragments(self) -> ProcedureSpec:
        """Gives the path of each of the procedure's templates by its name."""
        return format_named(self.format).procedure

    @property
    def is_clock(self) -> bool:
        """Kept for programs written against it. Ask `commodity`, `approver` or `procedure` instead."""
        return self.uses(CLOCK)

    @property
    def is_deemed_accepted(self) -> bool:
        """Accepted because the window ended, and not by anyone's decision."""
        entry = self.entries.filter(kind="result-accepted").first() if self.decision == self.Decision.ACCEPTED else None
        return bool(entry and entry.content["body"]["deemed"])

    @property
    def decision_text(self) -> str:
        if self.rejection and self.approver.certifies:
            return "Not certified"
        return "Deemed accepted" if self.is_deemed_accepted else self.get_decision_display()

    @property
    def rejection(self) -> str:
        """The sentence that says why the result does not stand, or nothing if it may."""
        if self.decision != self.Decision.REJECTED:
            return ""
        return f"The {self.approver.name} {self.approver.has_refused} the result. No award stands."


class Product(Model):
    """A delivery period: tranches of load, or one year's capacity."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="products")
    position = models.PositiveSmallIntegerField()
    code = models.SlugField(max_length=40)
    name = models.CharField(max_length=100)
    delivery_start = models.DateField()
    delivery_end = models.DateField()

    target = models.PositiveIntegerField(default=0)  # As the auction opens; rounds hold any later cut.
    tranche_percent = models.DecimalField(max_digits=7, decimal_places=4, null=True, blank=True)
    # The filings' MW-measure: that share of the peak load, announced for reference only.
    tranche_mw = models.DecimalField(max_digits=10, decimal_places=1, null=True, blank=True)
    min_starting_price = models.DecimalField(max_digits=9, decimal_places=2, null=True, blank=True)
    max_starting_price = models.DecimalField(max_digits=9, decimal_places=2, null=True, blank=True)
    starting_price = models.DecimalField(max_digits=9, decimal_places=2, null=True, blank=True)
    reservation_price = models.DecimalField(max_digits=9, decimal_places=2, null=True, blank=True)  # Secret.

    requirement_mw = models.DecimalField(max_digits=10, decimal_places=1, null=True, blank=True)
    net_cone = models.DecimalField(max_digits=9, decimal_places=2, null=True, blank=True)

    # Set at the close: tranches, or MW of capacity.
    unfilled = models.DecimalField(max_digits=10, decimal_places=1, null=True, blank=True)
    reservation_missed = models.BooleanField(default=False)

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["auction", "code"], name="one_product_a_code")]

    def __str__(self) -> str:
        return self.name

    @property
    def delivery_days(self) -> int:
        return (self.delivery_end - self.delivery_start).days + 1

    @property
    def tranche_share(self) -> str:
        share = f"{self.tranche_percent.normalize():f}%" if self.tranche_percent else "–"
        return f"{share} (about {self.tranche_mw.normalize():,f} MW)" if self.tranche_mw else share
