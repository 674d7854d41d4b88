from functools import cached_property

from django.db import models

from backbone.models import Model
from contracts.arithmetic.figures import Figure


class Worked(Model):
    """An amount that keeps its workings as they stood, whatever changes later."""

    workings = models.JSONField()

    class Meta:
        abstract = True

    @cached_property
    def figure(self) -> Figure:
        return Figure.from_json(self.workings)
