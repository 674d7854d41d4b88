"""The formatters, as filters that every template has built in."""

from django import template

import aliases
from backbone.formatting import counted, day, figure, moment, money, short_hashes, span, stamp, time_of_day

register = template.Library()
for formatter in (counted, day, figure, moment, money, short_hashes, span, stamp, time_of_day):
    register.filter(formatter)

aliases.keep(__name__)
