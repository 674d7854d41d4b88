from django.db import models


class Row(models.Model):
    seat = models.UUIDField()
    content = models.TextField()
