from django import template

from auction.models import Auction
from downtick.operations import stuck

register = template.Library()


@register.simple_tag
def why_stuck(auction: Auction) -> stuck.Stuck | None:
    return next((each for each in stuck.find(auction) if each.is_long), None)
