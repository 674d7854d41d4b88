import uuid

import django.db.models.deletion
from django.db import migrations, models

import backbone.files


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_cache_table"),
        ("auction", "0002_record_only_grows"),
    ]

    operations = [
        migrations.CreateModel(
            name="Agreement",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("is_takeover", models.BooleanField(default=False)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "To be signed"),
                            ("signed", "Signed"),
                            ("void", "Void"),
                            ("defaulted", "In default"),
                        ],
                        default="pending",
                        max_length=16,
                    ),
                ),
                ("created_at", models.DateTimeField()),
                ("sign_by", models.DateField()),
                ("assurance_by", models.DateField(null=True)),
                ("fee_paid", models.DecimalField(decimal_places=2, default=0, max_digits=15)),
                ("carries_cash_over", models.BooleanField(default=False)),
                ("signed_at", models.DateTimeField(null=True)),
                ("terminated_on", models.DateField(null=True)),
                ("stopped_on", models.DateField(null=True)),
                ("default_grounds", models.TextField(blank=True)),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="agreements", to="auction.auction"
                    ),
                ),
                (
                    "seat",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="agreements", to="auction.seat"
                    ),
                ),
            ],
            options={
                "ordering": ["seat__company__name", "created_at"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("is_takeover", False)), fields=("seat",), name="one_agreement_a_winner"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Assessment",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("sp", models.CharField(blank=True, max_length=8)),
                ("moodys", models.CharField(blank=True, max_length=8)),
                ("fitch", models.CharField(blank=True, max_length=8)),
                ("net_worth", models.DecimalField(decimal_places=2, max_digits=15)),
                ("guarantor", models.CharField(blank=True, max_length=200)),
                ("threshold_guaranty", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
                ("limit_guaranty", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
                ("at", models.DateTimeField()),
                ("affiliates", models.ManyToManyField(related_name="+", to="accounts.company")),
                (
                    "agreement",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="assessment", to="contracts.agreement"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Demand",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("workings", models.JSONField()),
                (
                    "kind",
                    models.CharField(
                        choices=[("call", "Margin call"), ("return", "Request for excess collateral")], max_length=16
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[("open", "Open"), ("met", "Met"), ("withdrawn", "Withdrawn")],
                        default="open",
                        max_length=16,
                    ),
                ),
                ("at", models.DateTimeField()),
                ("outstanding", models.DecimalField(decimal_places=2, max_digits=18)),
                ("cash_due", models.DateField()),
                ("letter_due", models.DateField(null=True)),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="demands", to="contracts.agreement"
                    ),
                ),
            ],
            options={
                "ordering": ["at"],
            },
        ),
        migrations.CreateModel(
            name="InterestPayment",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("workings", models.JSONField()),
                ("until", models.DateField()),
                ("paid_on", models.DateField()),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="interest_payments",
                        to="contracts.agreement",
                    ),
                ),
            ],
            options={
                "ordering": ["until"],
            },
        ),
        migrations.CreateModel(
            name="InterestRate",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[("overdue", "rate on overdue payments"), ("cash", "rate on cash held")], max_length=16
                    ),
                ),
                ("since", models.DateField()),
                ("percent", models.DecimalField(decimal_places=4, max_digits=7)),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="interest_rates", to="auction.auction"
                    ),
                ),
            ],
            options={
                "ordering": ["kind", "-since"],
                "constraints": [models.UniqueConstraint(fields=("auction", "kind", "since"), name="one_rate_a_day")],
            },
        ),
        migrations.CreateModel(
            name="LoadVersion",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("month", models.DateField()),
                ("number", models.PositiveIntegerField()),
                ("stored_hours", models.JSONField()),
                ("on_peak_mwh", models.DecimalField(decimal_places=3, max_digits=18)),
                ("off_peak_mwh", models.DecimalField(decimal_places=3, max_digits=18)),
                ("missing_hours", models.PositiveIntegerField()),
                ("filename", models.CharField(max_length=200)),
                ("uploaded_at", models.DateTimeField()),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="load_versions", to="auction.auction"
                    ),
                ),
            ],
            options={
                "ordering": ["month", "number"],
                "constraints": [
                    models.UniqueConstraint(fields=("auction", "month", "number"), name="one_load_version")
                ],
            },
        ),
        migrations.CreateModel(
            name="Lot",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("resource", models.CharField(blank=True, max_length=200)),
                ("quantity", models.DecimalField(decimal_places=1, max_digits=10)),
                ("price", models.DecimalField(decimal_places=2, max_digits=9)),
                ("starts_on", models.DateField()),
                ("ends_on", models.DateField()),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="lots", to="contracts.agreement"
                    ),
                ),
                (
                    "award",
                    models.OneToOneField(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="lot", to="auction.award"
                    ),
                ),
                (
                    "product",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="lots", to="auction.product"
                    ),
                ),
            ],
            options={
                "ordering": ["product__position", "price", "resource"],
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
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="papers", to="contracts.agreement"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Posting",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                (
                    "purpose",
                    models.CharField(
                        choices=[("requirement", "Independent credit requirement"), ("margin", "Margin")], max_length=16
                    ),
                ),
                ("form", models.CharField(choices=[("cash", "Cash"), ("letter", "Letter of credit")], max_length=16)),
                ("amount", models.DecimalField(decimal_places=2, max_digits=15)),
                ("reference", models.CharField(max_length=200)),
                ("received_on", models.DateField()),
                ("expires_on", models.DateField(null=True)),
                ("warned_at", models.DateTimeField(null=True)),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="postings", to="contracts.agreement"
                    ),
                ),
                (
                    "paper",
                    models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, to="contracts.paper"),
                ),
            ],
            options={
                "ordering": ["received_on", "reference"],
            },
        ),
        migrations.CreateModel(
            name="Release",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("returned", "Returned to the supplier"),
                            ("drawn", "Drawn against the supplier's debts"),
                            ("cashed", "Drawn for want of a substitute, and held as cash"),
                        ],
                        max_length=16,
                    ),
                ),
                ("amount", models.DecimalField(decimal_places=2, max_digits=15)),
                ("on", models.DateField()),
                (
                    "posting",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="releases", to="contracts.posting"
                    ),
                ),
            ],
            options={
                "ordering": ["on"],
            },
        ),
        migrations.CreateModel(
            name="Signature",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("side", models.CharField(choices=[("supplier", "Supplier"), ("utility", "Utility")], max_length=16)),
                ("name", models.CharField(max_length=200)),
                ("title", models.CharField(max_length=200)),
                ("at", models.DateTimeField()),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="signatures", to="contracts.agreement"
                    ),
                ),
                ("paper", models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, to="contracts.paper")),
            ],
            options={
                "ordering": ["at"],
                "constraints": [models.UniqueConstraint(fields=("agreement", "side"), name="one_signature_a_side")],
            },
        ),
        migrations.CreateModel(
            name="Statement",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("workings", models.JSONField()),
                ("month", models.DateField()),
                ("is_termination", models.BooleanField(default=False)),
                ("heading", models.JSONField()),
                ("issued_on", models.DateField()),
                ("due_on", models.DateField()),
                ("dispute_by", models.DateField()),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="statements", to="contracts.agreement"
                    ),
                ),
                (
                    "load",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="statements",
                        to="contracts.loadversion",
                    ),
                ),
            ],
            options={
                "ordering": ["month", "is_termination"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("agreement", "month", "is_termination"), name="one_statement_a_month"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("is_termination", True)), fields=("agreement",), name="one_notice"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Payment",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("amount", models.DecimalField(decimal_places=2, max_digits=15)),
                ("paid_on", models.DateField()),
                ("reference", models.CharField(max_length=200)),
                (
                    "statement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="payments", to="contracts.statement"
                    ),
                ),
            ],
            options={
                "ordering": ["paid_on"],
            },
        ),
        migrations.CreateModel(
            name="Item",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("workings", models.JSONField()),
                ("at", models.DateTimeField()),
                ("after_month", models.DateField(null=True)),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="items", to="contracts.agreement"
                    ),
                ),
                (
                    "statement",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="items",
                        to="contracts.statement",
                    ),
                ),
            ],
            options={
                "ordering": ["at"],
            },
        ),
        migrations.CreateModel(
            name="Dispute",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("side", models.CharField(choices=[("supplier", "Supplier"), ("utility", "Utility")], max_length=16)),
                ("amount", models.DecimalField(decimal_places=2, max_digits=15)),
                ("withheld", models.DecimalField(decimal_places=2, max_digits=15)),
                ("grounds", models.TextField()),
                ("raised_on", models.DateField()),
                ("upheld", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
                ("resolution", models.TextField(blank=True)),
                ("resolved_on", models.DateField(null=True)),
                (
                    "paper",
                    models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, to="contracts.paper"),
                ),
                (
                    "statement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="disputes", to="contracts.statement"
                    ),
                ),
            ],
            options={
                "ordering": ["raised_on"],
            },
        ),
        migrations.CreateModel(
            name="Adjustment",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("changes", models.JSONField()),
                (
                    "load",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="adjustments",
                        to="contracts.loadversion",
                    ),
                ),
                (
                    "statement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="adjustments",
                        to="contracts.statement",
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("statement", "load"), name="one_adjustment_a_version")],
            },
        ),
        migrations.CreateModel(
            name="Terms",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("credit", models.JSONField(null=True)),
                ("billing", models.JSONField(null=True)),
                ("tranche_fee", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
                ("shape", models.JSONField(null=True)),
                (
                    "auction",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="entered_terms", to="auction.auction"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Vacancy",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("is_second_time", models.BooleanField(default=False)),
                ("quantity", models.DecimalField(decimal_places=1, max_digits=10)),
                ("starts_on", models.DateField()),
                ("ends_on", models.DateField()),
                ("created_at", models.DateTimeField()),
                ("ladder", models.JSONField()),
                ("rung", models.PositiveSmallIntegerField(default=0)),
                ("seed", models.CharField(max_length=64)),
                ("drawn_at", models.DateTimeField(null=True)),
                ("offer_price", models.DecimalField(decimal_places=2, max_digits=9, null=True)),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="vacancies", to="auction.auction"
                    ),
                ),
                (
                    "defaulter",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="vacancies",
                        to="contracts.agreement",
                    ),
                ),
                (
                    "product",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="vacancies", to="auction.product"
                    ),
                ),
            ],
            options={
                "ordering": ["created_at", "product__position"],
            },
        ),
        migrations.CreateModel(
            name="Placement",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                (
                    "step",
                    models.CharField(
                        choices=[
                            ("next-auction", "Next auction"),
                            ("supplemental-auction", "Supplemental auction"),
                            ("current-suppliers", "Current suppliers"),
                            ("spot-market", "Spot market"),
                            ("bilateral", "Bilateral contracts"),
                        ],
                        max_length=32,
                    ),
                ),
                ("quantity", models.DecimalField(decimal_places=1, max_digits=10)),
                ("note", models.TextField()),
                ("at", models.DateTimeField()),
                ("lapsed", models.BooleanField(default=False)),
                (
                    "carryover",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="placement",
                        to="auction.carryover",
                    ),
                ),
                (
                    "vacancy",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="placements", to="contracts.vacancy"
                    ),
                ),
            ],
            options={
                "ordering": ["at"],
            },
        ),
        migrations.CreateModel(
            name="Offer",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("position", models.PositiveIntegerField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("open", "Offered"),
                            ("accepted", "Accepted"),
                            ("declined", "Declined"),
                            ("lapsed", "No answer in time"),
                            ("capped", "No room under its caps"),
                            ("unused", "Not reached"),
                        ],
                        default="waiting",
                        max_length=16,
                    ),
                ),
                ("tranches", models.PositiveIntegerField(default=0)),
                ("taken", models.PositiveIntegerField(default=0)),
                ("answer_by", models.DateField(null=True)),
                (
                    "seat",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="tranche_offers", to="auction.seat"
                    ),
                ),
                (
                    "vacancy",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="offers", to="contracts.vacancy"
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
            },
        ),
        migrations.CreateModel(
            name="Valuation",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("is_initial", models.BooleanField()),
                ("as_of", models.DateField()),
                ("forwards", models.JSONField()),
                ("shape", models.JSONField()),
                ("discount_percent", models.DecimalField(decimal_places=4, max_digits=7)),
                ("filename", models.CharField(max_length=200)),
                ("uploaded_at", models.DateTimeField()),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="valuations", to="auction.auction"
                    ),
                ),
            ],
            options={
                "ordering": ["-as_of", "-uploaded_at"],
            },
        ),
    ]
