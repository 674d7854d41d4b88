from django.db import models


class Sighting(models.Model):
    """When a part of the installation last did its work."""

    part = models.CharField(max_length=40, primary_key=True)
    at = models.DateTimeField()
    drift = models.FloatField()  # Seconds by which its machine's clock was ahead of the database's.
