import uuid

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("accounts", "__first__"),
    ]

    operations = [
        migrations.CreateModel(
            name="Auction",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("name", models.CharField(max_length=200)),
                ("created_at", models.DateTimeField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("setup", "Not yet open"),
                            ("live", "Live"),
                            ("closed", "Closed"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="setup",
                        max_length=16,
                    ),
                ),
                (
                    "is_published",
                    models.BooleanField(default=False, help_text="Listed on the public site and open to applicants."),
                ),
                ("rulebook_text", models.TextField()),
                ("utility", models.CharField(max_length=200)),
                ("format", models.CharField(max_length=16)),
                ("time_zone", models.CharField(max_length=64)),
                ("holidays", models.JSONField(blank=True, default=list)),
                ("starts_at", models.DateTimeField(blank=True, null=True)),
                ("prices_announced_at", models.DateTimeField(blank=True, null=True)),
                ("bidding_seconds", models.PositiveIntegerField(default=0)),
                ("calculating_seconds", models.PositiveIntegerField(default=0)),
                ("reporting_seconds", models.PositiveIntegerField(default=0)),
                ("extension_seconds", models.PositiveIntegerField(default=0)),
                ("recess_seconds", models.PositiveIntegerField(default=0)),
                ("reporting_floor", models.PositiveIntegerField(blank=True, null=True)),
                ("cut_criteria", models.TextField(blank=True)),
                ("cut_lapse_ratio", models.DecimalField(blank=True, decimal_places=2, max_digits=6, null=True)),
                ("cut_last_round", models.PositiveIntegerField(blank=True, null=True)),
                ("seed", models.CharField(blank=True, max_length=200)),
                ("seed_commitment", models.CharField(blank=True, max_length=64)),
                ("opened_at", models.DateTimeField(blank=True, null=True)),
                ("closed_at", models.DateTimeField(blank=True, null=True)),
                ("certified_at", models.DateTimeField(blank=True, null=True)),
                (
                    "decision",
                    models.CharField(
                        blank=True, choices=[("accepted", "Accepted"), ("rejected", "Rejected")], max_length=16
                    ),
                ),
                ("decided_at", models.DateTimeField(blank=True, null=True)),
                ("utility_told_at", models.DateTimeField(blank=True, null=True)),
                ("released_at", models.DateTimeField(blank=True, null=True)),
                (
                    "trial_of",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="trials",
                        to="auction.auction",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Product",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("position", models.PositiveSmallIntegerField()),
                ("code", models.SlugField(max_length=40)),
                ("name", models.CharField(max_length=100)),
                ("delivery_start", models.DateField()),
                ("delivery_end", models.DateField()),
                ("target", models.PositiveIntegerField(default=0)),
                ("tranche_percent", models.DecimalField(blank=True, decimal_places=4, max_digits=7, null=True)),
                ("min_starting_price", models.DecimalField(blank=True, decimal_places=2, max_digits=9, null=True)),
                ("max_starting_price", models.DecimalField(blank=True, decimal_places=2, max_digits=9, null=True)),
                ("starting_price", models.DecimalField(blank=True, decimal_places=2, max_digits=9, null=True)),
                ("reservation_price", models.DecimalField(blank=True, decimal_places=2, max_digits=9, null=True)),
                ("requirement_mw", models.DecimalField(blank=True, decimal_places=1, max_digits=10, null=True)),
                ("net_cone", models.DecimalField(blank=True, decimal_places=2, max_digits=9, null=True)),
                ("unfilled", models.DecimalField(blank=True, decimal_places=1, max_digits=10, null=True)),
                ("reservation_missed", models.BooleanField(default=False)),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="products", to="auction.auction"
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "constraints": [models.UniqueConstraint(fields=("auction", "code"), name="one_product_a_code")],
            },
        ),
        migrations.CreateModel(
            name="Carryover",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("tranches", models.PositiveIntegerField()),
                (
                    "destination",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="carried_in", to="auction.product"
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="carried_out", to="auction.product"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="RecordEntry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("chain", models.CharField(max_length=40)),
                ("number", models.PositiveIntegerField()),
                ("kind", models.CharField(max_length=40)),
                ("at", models.DateTimeField()),
                ("line", models.TextField()),
                ("hash", models.CharField(max_length=64)),
                (
                    "auction",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="auction.auction",
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["auction", "kind"], name="entry_by_kind")],
                "constraints": [
                    models.UniqueConstraint(fields=("auction", "chain", "number"), name="one_entry_a_place")
                ],
            },
        ),
        migrations.CreateModel(
            name="Seat",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("code", models.CharField(max_length=40)),
                ("initial_eligibility", models.PositiveIntegerField(default=0)),
                ("certification_due", models.BooleanField(default=False)),
                ("removed_at", models.DateTimeField(blank=True, null=True)),
                ("view_lost_at", models.DateTimeField(blank=True, null=True)),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="seats", to="auction.auction"
                    ),
                ),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="seats", to="accounts.company"
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
                "constraints": [
                    models.UniqueConstraint(fields=("auction", "company"), name="one_seat_a_company"),
                    models.UniqueConstraint(fields=("auction", "code"), name="one_seat_a_code"),
                ],
            },
        ),
        migrations.CreateModel(
            name="Message",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("from_bidder", models.BooleanField(default=False)),
                ("body", models.TextField()),
                ("at", models.DateTimeField()),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="messages", to="auction.auction"
                    ),
                ),
                (
                    "author",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "seat",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="messages",
                        to="auction.seat",
                    ),
                ),
            ],
            options={
                "ordering": ["at"],
            },
        ),
        migrations.CreateModel(
            name="Award",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("price", models.DecimalField(decimal_places=2, max_digits=9)),
                ("tranches", models.PositiveIntegerField(default=0)),
                ("mw", models.DecimalField(blank=True, decimal_places=1, max_digits=10, null=True)),
                ("resource", models.CharField(blank=True, max_length=200)),
                ("forfeited_at", models.DateTimeField(blank=True, null=True)),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="awards", to="auction.auction"
                    ),
                ),
                (
                    "product",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="awards", to="auction.product"
                    ),
                ),
                (
                    "seat",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="awards", to="auction.seat"
                    ),
                ),
            ],
            options={
                "ordering": ["product__position", "seat__code", "price"],
            },
        ),
        migrations.CreateModel(
            name="Appointment",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("manager", "Auction manager"),
                            ("commission", "Commission"),
                            ("monitor", "Market monitor"),
                            ("utility", "Utility"),
                            ("bidder", "Bidder"),
                            ("applicant", "Applicant"),
                        ],
                        max_length=16,
                    ),
                ),
                ("may_decide", models.BooleanField(default=False)),
                ("undertaking_signed_at", models.DateTimeField(blank=True, null=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="appointments",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="appointments", to="auction.auction"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("auction", "user"), name="one_role_an_auction")],
            },
        ),
        migrations.CreateModel(
            name="Feed",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("audience", models.CharField(max_length=40)),
                ("version", models.PositiveIntegerField()),
                (
                    "auction",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="auction.auction",
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("auction", "audience"), name="one_feed_an_audience")],
            },
        ),
        migrations.CreateModel(
            name="Presence",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("seen_at", models.DateTimeField()),
                (
                    "auction",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="auction.auction",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("auction", "user"), name="one_presence_a_person")],
            },
        ),
        migrations.CreateModel(
            name="Nomination",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("manager", "Auction manager"),
                            ("commission", "Commission"),
                            ("monitor", "Market monitor"),
                            ("utility", "Utility"),
                            ("bidder", "Bidder"),
                            ("applicant", "Applicant"),
                        ],
                        max_length=16,
                    ),
                ),
                ("may_decide", models.BooleanField(default=False)),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="nominations", to="auction.auction"
                    ),
                ),
                (
                    "invitation",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="accounts.invitation"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Reading",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "message",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="readings",
                        to="auction.message",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("message", "user"), name="one_reading_a_person")],
            },
        ),
    ]
