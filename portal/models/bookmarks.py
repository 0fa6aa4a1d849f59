"""How far market data has been fetched. Losing it costs only a longer fetch."""

from django.db import models

from clearing.models.base import CODE_LENGTH


class Bookmark(models.Model):
    source = models.CharField(max_length=CODE_LENGTH)
    code = models.CharField(max_length=CODE_LENGTH, blank=True)
    resumes_on = models.DateField()
    error = models.TextField(blank=True)  # of the fetch before the daily run

    class Meta:
        constraints = [models.UniqueConstraint(name="one_bookmark", fields=["source", "code"])]
