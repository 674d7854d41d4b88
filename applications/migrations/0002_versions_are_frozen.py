from django.db import migrations

from backbone.immutability import refuse_changes


class Migration(migrations.Migration):
    dependencies = [("applications", "0001_initial")]
    operations = [refuse_changes("applications_version")]
