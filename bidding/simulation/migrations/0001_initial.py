import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("auction", "0002_record_only_grows"),
    ]

    operations = [
        migrations.CreateModel(
            name="Simulation",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField()),
                ("rulebook_text", models.TextField()),
                ("lots", models.JSONField()),
                ("round_seconds", models.PositiveIntegerField()),
                ("assumptions", models.JSONField()),
                ("runs", models.PositiveIntegerField()),
                ("seed", models.PositiveIntegerField()),
                ("cases", models.JSONField()),
                ("results", models.JSONField(default=list)),
                ("runs_done", models.PositiveIntegerField(default=0)),
                (
                    "auction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="simulations", to="auction.auction"
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at"],
            },
        ),
    ]
