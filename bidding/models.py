"""A clock auction's rounds. A bidder may read its own Bid and PauseRequest rows, its own Standing once the round is
published, and a Round but for its hold and `cut`. A Calculation is for the manager and the commission."""

from datetime import datetime
from decimal import Decimal

from django.db import models

from accounts.models import User
from auction.models import Auction, RecordEntry, Seat
from backbone.models import Model
from clearing import codec
from clearing.model import Event, Position


class Round(Model):
    class Phase(models.TextChoices):
        SCHEDULED = "scheduled", "Not started"
        BIDDING = "bidding", "Bidding"
        CALCULATING = "calculating", "Calculating"
        REPORTING = "reporting", "Reporting"
        OVER = "over", "Over"

    class Pause(models.TextChoices):
        TIME_OUT = "time-out", "Time-out"
        OUTAGE = "outage", "Time-out after an outage"
        SUSPENSION = "suspension", "Suspended"

    class Hold(models.TextChoices):
        """Why a round that would close the auction waits for the manager."""

        DEFAULT_BID = "default-bid"
        CUT_ALLOWED = "cut-allowed"
        RERUN_ALLOWED = "rerun-allowed"

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="rounds")
    number = models.PositiveIntegerField()
    is_sealed = models.BooleanField(default=False)
    is_current = models.BooleanField(default=True)
    is_void = models.BooleanField(default=False)
    previous = models.ForeignKey("self", null=True, on_delete=models.PROTECT, related_name="+")
    # In the products' order: {"product", "target", "price", "previous_price", "fell"}. A sealed round's price is
    # its ceiling.
    lots = models.JSONField()

    phase = models.CharField(max_length=16, choices=Phase)
    due_at = models.DateTimeField(null=True, db_index=True)  # When the next verdict falls due, if any can.
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField(null=True)
    watched_from = models.DateTimeField(null=True)  # An outage before this has been made good.
    is_extended = models.BooleanField(default=False)
    report_at = models.DateTimeField(null=True)
    is_cleared = models.BooleanField(default=False)
    published_at = models.DateTimeField(null=True)
    recess_window_ends_at = models.DateTimeField(null=True)
    in_recess = models.BooleanField(default=False)
    next_starts_at = models.DateTimeField(null=True)
    # Once published: {"status", "range", "low", "high", "next_prices", "next_targets", "sealed_ceiling"}.
    report = models.JSONField(null=True)

    pause = models.CharField(max_length=16, choices=Pause, blank=True)
    paused_at = models.DateTimeField(null=True)
    resume_expected_at = models.DateTimeField(null=True)

    held = models.BooleanField(default=False)
    held_for = models.JSONField(default=list)  # Each `Hold` for which Downtick held it. A release keeps these.
    cut = models.JSONField(default=dict)  # The targets lowered in this round's calculation.
    revision = models.PositiveIntegerField(default=0)  # Counts the manager's controls.

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["auction"], condition=models.Q(is_current=True), name="one_current_round"),
            models.UniqueConstraint(
                fields=["auction", "number"], condition=models.Q(is_void=False), name="one_round_a_number"
            ),
        ]

    def __str__(self) -> str:
        return "the sealed round" if self.is_sealed else f"round {self.number}"

    @property
    def prices(self) -> dict[str, Decimal]:
        return {lot["product"]: Decimal(lot["price"]) for lot in self.lots}

    @property
    def targets(self) -> dict[str, int]:
        return {lot["product"]: lot["target"] for lot in self.lots}

    @property
    def takes_bids(self) -> bool:
        return self.phase == self.Phase.BIDDING and not self.pause

    @property
    def phase_ends_at(self) -> datetime | None:
        """What a countdown shows."""
        ends: dict[str, datetime | None] = {
            self.Phase.SCHEDULED: self.starts_at,
            self.Phase.BIDDING: self.ends_at,
            self.Phase.CALCULATING: self.report_at,
            self.Phase.REPORTING: self.next_starts_at,
        }
        return None if self.pause else ends.get(self.phase)

    @property
    def phase_text(self) -> str:
        if self.pause:
            return self.get_pause_display()
        if self.phase == self.Phase.REPORTING and self.in_recess:
            return "Recess"
        return "Bidding, extended" if self.takes_bids and self.is_extended else self.get_phase_display()


class Bid(Model):
    """A confirmed bid. Its id comes from its review, which is how a repeated confirmation is known."""

    round = models.ForeignKey(Round, on_delete=models.PROTECT, related_name="bids", db_index=False)
    seat = models.ForeignKey(Seat, on_delete=models.PROTECT, related_name="bids")
    content = models.JSONField()  # As in a scenario file: an object, or in the sealed round a list.
    confirmation = models.CharField(max_length=20, unique=True)
    confirmed_at = models.DateTimeField()
    entry = models.ForeignKey(RecordEntry, on_delete=models.PROTECT, related_name="+", db_index=False)
    order = models.PositiveIntegerField()  # Its place in the bidder's chain: the highest of a round counts.
    by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+", db_index=False)
    via = models.CharField(max_length=16)
    caller = models.CharField(max_length=200, blank=True)  # For a backup bid, the bidder's person who gave it.

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "seat", "order"], name="one_bid_a_place")]

    @property
    def author(self) -> str:
        return self.caller or str(self.by)


class PauseRequest(Model):
    class Kind(models.TextChoices):
        EXTENSION = "extension"
        RECESS = "recess"

    round = models.ForeignKey(Round, on_delete=models.PROTECT, related_name="pause_requests")
    seat = models.ForeignKey(Seat, on_delete=models.PROTECT, related_name="pause_requests")
    kind = models.CharField(max_length=16, choices=Kind)
    automatic = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "seat", "kind"], name="one_request_a_round")]


class Calculation(models.Model):
    round = models.OneToOneField(Round, on_delete=models.PROTECT, primary_key=True, related_name="calculation")
    state = models.JSONField()  # The engine's state, without the positions.
    supply = models.JSONField()  # Tranches at the going price, by product.
    held = models.JSONField(default=dict)  # Retained, denied or rolled back at earlier prices, by product.
    supply_total = models.PositiveIntegerField()  # What a range of total supply counts: bid, or rolled back.
    draws = models.JSONField()
    next_prices = models.JSONField()
    overridden = models.BooleanField(default=False)

    @property
    def tranches_held(self) -> int:
        return int(sum(self.held.values()))

    @property
    def tranches(self) -> int:
        """The round's supply, as officials are shown it: every tranche that a bidder stands for, at any price."""
        return int(sum(self.supply.values())) + self.tranches_held


class Standing(models.Model):
    """One bidder after one round's calculation."""

    round = models.ForeignKey(Round, on_delete=models.PROTECT, related_name="standings", db_index=False)
    seat = models.ForeignKey(Seat, on_delete=models.PROTECT, related_name="standings")
    position_data = models.JSONField()
    event_data = models.JSONField()
    owes_bid = models.BooleanField()  # In the next round.
    dropped = models.PositiveIntegerField(default=0)  # Tranches that it must price in a sealed round.
    out_since = models.PositiveIntegerField(null=True)  # The round after which it first had nothing left.

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "seat"], name="one_standing_a_round")]

    @property
    def position(self) -> Position:
        return codec.position_from_json(self.position_data)

    @property
    def events(self) -> list[Event]:
        return [codec.event_from_json(event) for event in self.event_data]
