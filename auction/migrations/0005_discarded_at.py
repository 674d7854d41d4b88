from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("auction", "0004_help_desk"),
    ]

    operations = [
        migrations.AddField(
            model_name="auction",
            name="discarded_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
    ]
