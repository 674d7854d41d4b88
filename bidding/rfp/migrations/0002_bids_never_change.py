from django.db import migrations

from backbone.immutability import refuse_changes


class Migration(migrations.Migration):
    dependencies = [("rfp", "0001_initial")]

    operations = [refuse_changes("rfp_sealedbid")]
