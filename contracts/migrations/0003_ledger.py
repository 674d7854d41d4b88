import uuid

import django.db.models.deletion
from django.db import migrations, models

from backbone.immutability import refuse_changes


class Migration(migrations.Migration):
    dependencies = [
        ("auction", "0003_keep_one_off_closings"),
        ("contracts", "0002_statements_never_change"),
    ]

    operations = [
        migrations.CreateModel(
            name="DefaultNotice",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("party", models.CharField(choices=[("supplier", "Supplier"), ("utility", "Utility")], max_length=16)),
                ("event", models.TextField()),
                ("grounds", models.TextField()),
                ("at", models.DateTimeField()),
                ("cure_by", models.DateField(null=True)),
                ("may_terminate", models.BooleanField()),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[("cured", "Cured"), ("waived", "Waived"), ("withdrawn", "Withdrawn")],
                        max_length=16,
                    ),
                ),
                ("closed_on", models.DateField(null=True)),
                ("closing_reason", models.TextField(blank=True)),
            ],
            options={
                "ordering": ["at"],
            },
        ),
        migrations.CreateModel(
            name="EarlierVersion",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                (
                    "page",
                    models.CharField(
                        choices=[("collateral", "Collateral"), ("market", "Market"), ("terms", "Terms")], max_length=16
                    ),
                ),
                ("text", models.TextField()),
                ("replaced_at", models.DateTimeField()),
            ],
            options={
                "ordering": ["-replaced_at"],
            },
        ),
        migrations.CreateModel(
            name="Entry",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("act", models.UUIDField(db_index=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("billed", "Billed"),
                            ("paid", "Paid"),
                            ("netted", "Netted"),
                            ("set-off", "Set off"),
                            ("not-owed", "Not owed"),
                            ("line", "Line added"),
                            ("line-billed", "Line billed"),
                            ("load-adjusted", "Load corrected"),
                            ("disputed", "Disputed"),
                            ("withheld", "Withheld"),
                            ("resolved", "Dispute resolved"),
                            ("upheld", "Upheld"),
                            ("carried", "Carried forward"),
                            ("due-again", "Due again"),
                            ("posted", "Posted"),
                            ("carried-over", "Carried over"),
                            ("returned", "Returned"),
                            ("drawn", "Drawn"),
                            ("cashed", "Cashed"),
                            ("interest-paid", "Interest paid"),
                            ("demanded", "Demanded"),
                            ("met", "Met"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        max_length=16,
                    ),
                ),
                ("amount", models.DecimalField(decimal_places=2, max_digits=20)),
                ("label", models.TextField()),
                ("on", models.DateField()),
                ("at", models.DateTimeField()),
                ("position", models.PositiveIntegerField()),
                (
                    "side",
                    models.CharField(
                        blank=True, choices=[("supplier", "Supplier"), ("utility", "Utility")], max_length=16
                    ),
                ),
                ("reason", models.TextField(blank=True)),
            ],
            options={
                "ordering": ["at", "position"],
            },
        ),
        migrations.RemoveConstraint(
            model_name="adjustment",
            name="one_adjustment_a_version",
        ),
        migrations.RemoveConstraint(
            model_name="statement",
            name="one_statement_a_month",
        ),
        migrations.RemoveConstraint(
            model_name="statement",
            name="one_notice",
        ),
        migrations.AddField(
            model_name="agreement",
            name="defaulter",
            field=models.CharField(
                choices=[("supplier", "Supplier"), ("utility", "Utility")], default="supplier", max_length=16
            ),
        ),
        migrations.AddField(
            model_name="assessment",
            name="stated_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="statement",
            name="revision",
            field=models.PositiveIntegerField(default=1),
        ),
        migrations.AlterField(
            model_name="offer",
            name="state",
            field=models.CharField(
                choices=[
                    ("waiting", "Waiting"),
                    ("open", "Offered"),
                    ("accepted", "Accepted"),
                    ("declined", "Declined"),
                    ("lapsed", "No answer in time"),
                    ("capped", "No room under its caps"),
                    ("defaulted", "Passed on: in default"),
                    ("unused", "Not reached"),
                ],
                default="waiting",
                max_length=16,
            ),
        ),
        migrations.AddConstraint(
            model_name="statement",
            constraint=models.UniqueConstraint(
                fields=("agreement", "month", "is_termination", "revision"), name="one_statement_a_month"
            ),
        ),
        migrations.AddConstraint(
            model_name="statement",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_termination", True)), fields=("agreement", "revision"), name="one_notice"
            ),
        ),
        migrations.AddField(
            model_name="defaultnotice",
            name="agreement",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="default_notices", to="contracts.agreement"
            ),
        ),
        migrations.AddField(
            model_name="earlierversion",
            name="agreement",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="earlier_versions",
                to="contracts.agreement",
            ),
        ),
        migrations.AddField(
            model_name="earlierversion",
            name="auction",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="earlier_versions", to="auction.auction"
            ),
        ),
        migrations.AddField(
            model_name="entry",
            name="agreement",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="entries", to="contracts.agreement"
            ),
        ),
        migrations.AddField(
            model_name="entry",
            name="demand",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="entries", to="contracts.demand"
            ),
        ),
        migrations.AddField(
            model_name="entry",
            name="dispute",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="entries", to="contracts.dispute"
            ),
        ),
        migrations.AddField(
            model_name="entry",
            name="item",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="entries", to="contracts.item"
            ),
        ),
        migrations.AddField(
            model_name="entry",
            name="posting",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="entries", to="contracts.posting"
            ),
        ),
        migrations.AddField(
            model_name="entry",
            name="reverses",
            field=models.OneToOneField(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="reversal", to="contracts.entry"
            ),
        ),
        migrations.AddField(
            model_name="entry",
            name="statement",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="entries", to="contracts.statement"
            ),
        ),
        refuse_changes("contracts_statement"),
        refuse_changes("contracts_entry"),
    ]
