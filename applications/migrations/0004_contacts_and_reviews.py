import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("applications", "0003_letters_and_security_deadline"),
    ]

    operations = [
        migrations.AddField(
            model_name="application",
            name="replace_security_by",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="calendar",
            name="offers_revisable",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="calendar",
            name="split",
            field=models.CharField(blank=True, max_length=16),
        ),
        migrations.AddField(
            model_name="filing",
            name="found_complete",
            field=models.PositiveIntegerField(blank=True, null=True),
        ),
        migrations.CreateModel(
            name="Contact",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("item", models.CharField(max_length=40)),
                ("answers", models.JSONField()),
                ("replaces", models.JSONField()),
                ("signed_name", models.CharField(max_length=200)),
                ("signed_at", models.DateTimeField()),
                (
                    "application",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contacts",
                        to="applications.application",
                    ),
                ),
            ],
            options={
                "ordering": ["signed_at"],
            },
        ),
    ]
