from typing import ClassVar

from django.db import models


class Row(models.Model):
    seat = models.UUIDField()
    content = models.TextField()

    objects: ClassVar[models.Manager["Row"]] = models.Manager()  # For mypy, whose settings lack this app.
