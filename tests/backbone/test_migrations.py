from django.core.management import call_command


def test_the_migrations_hold_every_change_to_a_model(db):
    call_command("makemigrations", check=True, dry_run=True)  # It exits if one is missing.
