import uuid

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "__first__"),
        ("auction", "0002_record_only_grows"),
    ]

    operations = [
        migrations.CreateModel(
            name="Round",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("number", models.PositiveIntegerField()),
                ("is_sealed", models.BooleanField(default=False)),
                ("is_current", models.BooleanField(default=True)),
                ("is_void", models.BooleanField(default=False)),
                ("lots", models.JSONField()),
                (
                    "phase",
                    models.CharField(
                        choices=[
                            ("scheduled", "Not started"),
                            ("bidding", "Bidding"),
                            ("calculating", "Calculating"),
                            ("reporting", "Reporting"),
                            ("over", "Over"),
                        ],
                        max_length=16,
                    ),
                ),
                ("due_at", models.DateTimeField(db_index=True, null=True)),
                ("starts_at", models.DateTimeField()),
                ("ends_at", models.DateTimeField(null=True)),
                ("watched_from", models.DateTimeField(null=True)),
                ("is_extended", models.BooleanField(default=False)),
                ("report_at", models.DateTimeField(null=True)),
                ("is_cleared", models.BooleanField(default=False)),
                ("published_at", models.DateTimeField(null=True)),
                ("recess_window_ends_at", models.DateTimeField(null=True)),
                ("in_recess", models.BooleanField(default=False)),
                ("next_starts_at", models.DateTimeField(null=True)),
                ("report", models.JSONField(null=True)),
                (
                    "pause",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("time-out", "Time-out"),
                            ("outage", "Time-out after an outage"),
                            ("suspension", "Suspended"),
                        ],
                        max_length=16,
                    ),
                ),
                ("paused_at", models.DateTimeField(null=True)),
                ("resume_expected_at", models.DateTimeField(null=True)),
                ("held", models.BooleanField(default=False)),
                ("cut", models.JSONField(default=dict)),
                ("revision", models.PositiveIntegerField(default=0)),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="rounds", to="auction.auction"
                    ),
                ),
                (
                    "previous",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="bidding.round"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("is_current", True)), fields=("auction",), name="one_current_round"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("is_void", False)), fields=("auction", "number"), name="one_round_a_number"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Calculation",
            fields=[
                (
                    "round",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="calculation",
                        serialize=False,
                        to="bidding.round",
                    ),
                ),
                ("state", models.JSONField()),
                ("supply", models.JSONField()),
                ("supply_total", models.PositiveIntegerField()),
                ("draws", models.JSONField()),
                ("next_prices", models.JSONField()),
                ("overridden", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="Bid",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("content", models.JSONField()),
                ("confirmation", models.CharField(max_length=20, unique=True)),
                ("confirmed_at", models.DateTimeField()),
                ("order", models.PositiveIntegerField()),
                ("via", models.CharField(max_length=16)),
                ("caller", models.CharField(blank=True, max_length=200)),
                (
                    "by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "entry",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="auction.recordentry",
                    ),
                ),
                (
                    "seat",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="bids", to="auction.seat"
                    ),
                ),
                (
                    "round",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="bids",
                        to="bidding.round",
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("round", "seat", "order"), name="one_bid_a_place")],
            },
        ),
        migrations.CreateModel(
            name="PauseRequest",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("kind", models.CharField(choices=[("extension", "Extension"), ("recess", "Recess")], max_length=16)),
                ("automatic", models.BooleanField(default=False)),
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="pause_requests", to="bidding.round"
                    ),
                ),
                (
                    "seat",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="pause_requests", to="auction.seat"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("round", "seat", "kind"), name="one_request_a_round")],
            },
        ),
        migrations.CreateModel(
            name="Standing",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position_data", models.JSONField()),
                ("event_data", models.JSONField()),
                ("owes_bid", models.BooleanField()),
                ("dropped", models.PositiveIntegerField(default=0)),
                ("out_since", models.PositiveIntegerField(null=True)),
                (
                    "round",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="standings",
                        to="bidding.round",
                    ),
                ),
                (
                    "seat",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="standings", to="auction.seat"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("round", "seat"), name="one_standing_a_round")],
            },
        ),
    ]
