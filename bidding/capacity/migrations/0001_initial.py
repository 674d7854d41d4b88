import uuid

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import backbone.files


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "__first__"),
        ("auction", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Clearing",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("price", models.DecimalField(blank=True, decimal_places=2, max_digits=9, null=True)),
                ("offered_mw", models.DecimalField(decimal_places=1, max_digits=14)),
                ("cleared_mw", models.DecimalField(decimal_places=1, max_digits=10)),
                ("result", models.JSONField()),
                (
                    "product",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="capacity_clearing",
                        to="auction.product",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Package",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("problems", models.JSONField(default=list)),
                (
                    "verdict",
                    models.CharField(
                        blank=True, choices=[("accepted", "Accepted"), ("rejected", "Rejected")], max_length=16
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                ("group", models.CharField(blank=True, max_length=80)),
                ("owner", models.CharField(blank=True, max_length=40)),
                (
                    "seat",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="package", to="auction.seat"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Resource",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("name", models.CharField(max_length=80)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("existing-generation", "Existing generation"),
                            ("planned-generation", "Planned generation"),
                            ("demand", "Demand response"),
                            ("efficiency", "Energy efficiency"),
                        ],
                        max_length=24,
                    ),
                ),
                ("installed_mw", models.DecimalField(decimal_places=1, max_digits=10)),
                ("outage_percent", models.DecimalField(blank=True, decimal_places=3, max_digits=6, null=True)),
                ("unforced_share", models.DecimalField(decimal_places=8, max_digits=12)),
                ("unforced_mw", models.DecimalField(decimal_places=1, max_digits=10)),
                ("cleared_in_base_auction", models.BooleanField(default=False)),
                ("self_supply_load_mw", models.DecimalField(blank=True, decimal_places=1, max_digits=10, null=True)),
                ("details", models.TextField(blank=True)),
                ("version", models.PositiveIntegerField(default=1)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Awaiting approval"),
                            ("approved", "Approved"),
                            ("refused", "Not approved"),
                        ],
                        default="waiting",
                        max_length=16,
                    ),
                ),
                ("note", models.TextField(blank=True)),
                (
                    "seat",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="resources", to="auction.seat"
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
                "constraints": [models.UniqueConstraint(fields=("seat", "name"), name="one_resource_a_name")],
            },
        ),
        migrations.CreateModel(
            name="Finding",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("planned-generation", "Planned generation priced high"),
                            ("minimum-offer", "Minimum offer price"),
                            ("self-supply", "Self-supply"),
                        ],
                        max_length=24,
                    ),
                ),
                ("cause", models.TextField()),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("pass", "The offer stands"),
                            ("revise", "The seller may revise it to a price limit, or it is removed"),
                            ("raise", "Its prices are raised to a floor"),
                            ("remove", "The offer is removed"),
                        ],
                        max_length=16,
                    ),
                ),
                ("price", models.DecimalField(blank=True, decimal_places=2, max_digits=9, null=True)),
                ("grounds", models.TextField(blank=True)),
                ("revise_until", models.DateTimeField(blank=True, null=True)),
                (
                    "product",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="auction.product"
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="findings", to="capacity.resource"
                    ),
                ),
            ],
            options={
                "ordering": ["product__position", "resource__name", "kind"],
            },
        ),
        migrations.CreateModel(
            name="Cost",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("default", "The default avoidable cost, less projected market revenues"),
                            ("documented", "Documented avoidable or opportunity costs"),
                            ("base-auction", "A multiple of the base auction's price"),
                        ],
                        max_length=16,
                    ),
                ),
                ("asked", models.DecimalField(blank=True, decimal_places=2, max_digits=9, null=True)),
                ("explanation", models.TextField(blank=True)),
                ("paper", models.FileField(blank=True, upload_to=backbone.files.private_name)),
                ("paper_name", models.CharField(blank=True, max_length=200)),
                ("version", models.PositiveIntegerField(default=1)),
                (
                    "status",
                    models.CharField(
                        choices=[("proposed", "With the monitor"), ("agreed", "Agreed"), ("declined", "Declined")],
                        default="proposed",
                        max_length=16,
                    ),
                ),
                ("agreed", models.DecimalField(blank=True, decimal_places=2, max_digits=9, null=True)),
                ("note", models.TextField(blank=True)),
                (
                    "product",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="auction.product"
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="costs", to="capacity.resource"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("resource", "product"), name="one_cost_a_year")],
            },
        ),
        migrations.CreateModel(
            name="Transfer",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("final_share", models.DecimalField(blank=True, decimal_places=8, max_digits=12, null=True)),
                (
                    "award",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="transfer", to="auction.award"
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="transfers", to="capacity.resource"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Window",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Window open"),
                            ("timeout", "Time-out"),
                            ("review", "Window closed: in review"),
                            ("clearing", "Clearing"),
                            ("cleared", "Cleared"),
                        ],
                        default="open",
                        max_length=16,
                    ),
                ),
                ("running_since", models.DateTimeField()),
                ("closes_at", models.DateTimeField()),
                ("closed_at", models.DateTimeField(blank=True, null=True)),
                ("timeout_reason", models.TextField(blank=True)),
                (
                    "auction",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="window", to="auction.auction"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Offer",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("number", models.PositiveIntegerField()),
                ("lots", models.JSONField()),
                ("total_mw", models.DecimalField(decimal_places=1, max_digits=14)),
                ("confirmation", models.CharField(db_index=True, max_length=40)),
                ("confirmed_at", models.DateTimeField()),
                (
                    "confirmed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "entry",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="auction.recordentry"
                    ),
                ),
                (
                    "product",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="auction.product"
                    ),
                ),
                (
                    "revises",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="revisions",
                        to="capacity.finding",
                    ),
                ),
                (
                    "seat",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="capacity_offers", to="auction.seat"
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
                "constraints": [
                    models.UniqueConstraint(fields=("seat", "product", "number"), name="one_offer_a_number")
                ],
            },
        ),
    ]
