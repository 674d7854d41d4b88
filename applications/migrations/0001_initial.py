import uuid

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import backbone.files


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("accounts", "__first__"),
        ("auction", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Application",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("started_at", models.DateTimeField()),
                ("fee_paid", models.DecimalField(decimal_places=2, default=0, max_digits=15)),
                ("qualified_at", models.DateTimeField(blank=True, null=True)),
                ("registered_at", models.DateTimeField(blank=True, null=True)),
                ("rejected_at", models.DateTimeField(blank=True, null=True)),
                ("withdrawn_at", models.DateTimeField(blank=True, null=True)),
                ("assessed_at", models.DateTimeField(blank=True, null=True)),
                ("internal_rating", models.PositiveSmallIntegerField(blank=True, null=True)),
                ("needs_guaranty", models.BooleanField(default=False)),
                ("needs_reference", models.BooleanField(default=False)),
                ("assessment", models.TextField(blank=True)),
                ("share", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="applications", to="auction.auction"
                    ),
                ),
                (
                    "carried_from",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="applications.application",
                    ),
                ),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="applications", to="accounts.company"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Calendar",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("part1_opens_at", models.DateTimeField()),
                ("part1_due_at", models.DateTimeField(blank=True, null=True)),
                ("part2_opens_at", models.DateTimeField()),
                ("part2_due_at", models.DateTimeField(blank=True, null=True)),
                (
                    "auction",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="application_calendar",
                        to="auction.auction",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Filing",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("part", models.PositiveSmallIntegerField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "In review"),
                            ("deficient", "Deficient"),
                            ("accepted", "Accepted"),
                        ],
                        default="draft",
                        max_length=16,
                    ),
                ),
                ("answers", models.JSONField(default=dict)),
                ("saves", models.JSONField(default=dict)),
                ("deficiencies", models.JSONField(default=dict)),
                ("cure_due_at", models.DateTimeField(blank=True, null=True)),
                (
                    "application",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="filings",
                        to="applications.application",
                    ),
                ),
            ],
            options={
                "ordering": ["part"],
                "constraints": [models.UniqueConstraint(fields=("application", "part"), name="one_filing_a_part")],
            },
        ),
        migrations.CreateModel(
            name="Group",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("affiliated", models.BooleanField(default=False)),
                ("joint_cap", models.BooleanField(default=False)),
                ("security_per_tranche", models.DecimalField(blank=True, decimal_places=2, max_digits=15, null=True)),
                ("reason", models.TextField()),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="association_groups",
                        to="auction.auction",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="application",
            name="group",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="members",
                to="applications.group",
            ),
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("subject", models.CharField(max_length=200)),
                ("body", models.TextField()),
                ("sent_at", models.DateTimeField()),
                ("received_at", models.DateTimeField()),
                (
                    "application",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notices",
                        to="applications.application",
                    ),
                ),
            ],
            options={
                "ordering": ["-sent_at"],
            },
        ),
        migrations.CreateModel(
            name="Paper",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("file", models.FileField(upload_to=backbone.files.private_name)),
                ("name", models.CharField(max_length=200)),
                ("sha256", models.CharField(max_length=64)),
                (
                    "application",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="papers",
                        to="applications.application",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Instrument",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("letter-of-credit", "Letter of credit"),
                            ("cash", "Cash"),
                            ("guaranty", "Letter of intent to guarantee"),
                            ("reference", "Bank's letter of reference"),
                        ],
                        max_length=20,
                    ),
                ),
                ("amount", models.DecimalField(decimal_places=2, max_digits=15)),
                ("issuer", models.CharField(max_length=200)),
                ("reference", models.CharField(blank=True, max_length=100)),
                ("expires_on", models.DateField(blank=True, null=True)),
                ("posted_at", models.DateTimeField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("posted", "Awaiting confirmation"),
                            ("held", "Held"),
                            ("refused", "Refused"),
                            ("withdrawn", "Withdrawn"),
                            ("returned", "Returned"),
                            ("carried-over", "Carried over to the contract"),
                            ("forfeited", "Forfeited"),
                        ],
                        default="posted",
                        max_length=16,
                    ),
                ),
                ("note", models.TextField(blank=True)),
                ("settled_at", models.DateTimeField(blank=True, null=True)),
                ("interest", models.DecimalField(decimal_places=2, default=0, max_digits=15)),
                ("form_approved", models.BooleanField(blank=True, null=True)),
                ("form_note", models.TextField(blank=True)),
                (
                    "application",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="instruments",
                        to="applications.application",
                    ),
                ),
                (
                    "paper",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="applications.paper",
                    ),
                ),
                (
                    "redacted",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="applications.paper",
                    ),
                ),
            ],
            options={
                "ordering": ["posted_at"],
            },
        ),
        migrations.CreateModel(
            name="Proposal",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("text", models.TextField()),
                ("made_at", models.DateTimeField()),
                ("accepted", models.BooleanField(blank=True, null=True)),
                ("published_text", models.TextField(blank=True)),
                ("decided_at", models.DateTimeField(blank=True, null=True)),
                (
                    "application",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="proposals",
                        to="applications.application",
                    ),
                ),
                (
                    "paper",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="applications.paper",
                    ),
                ),
            ],
            options={
                "ordering": ["made_at"],
            },
        ),
        migrations.CreateModel(
            name="Roster",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("part", models.PositiveSmallIntegerField()),
                ("total_eligibility", models.PositiveIntegerField(blank=True, null=True)),
                ("sent_at", models.DateTimeField()),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="rosters", to="auction.auction"
                    ),
                ),
                ("companies", models.ManyToManyField(related_name="+", to="accounts.company")),
            ],
            options={
                "ordering": ["sent_at"],
            },
        ),
        migrations.CreateModel(
            name="Version",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("number", models.PositiveIntegerField()),
                ("answers", models.JSONField()),
                ("transcript", models.JSONField()),
                ("price_ranges", models.JSONField(default=dict)),
                ("sha256", models.CharField(max_length=64)),
                ("signed_name", models.CharField(max_length=200)),
                ("signed_at", models.DateTimeField()),
                (
                    "filing",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="versions", to="applications.filing"
                    ),
                ),
                (
                    "signed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
                "constraints": [models.UniqueConstraint(fields=("filing", "number"), name="one_version_a_number")],
            },
        ),
        migrations.AddConstraint(
            model_name="application",
            constraint=models.UniqueConstraint(fields=("auction", "company"), name="one_application_a_company"),
        ),
    ]
