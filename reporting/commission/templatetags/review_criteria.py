from typing import Any

from django import template

from auction.models import Auction
from reporting.commission.brief.headline import headline_of
from reporting.commission.criteria import checks

register = template.Library()


@register.inclusion_tag("commission/criteria.html")
def criteria(auction: Auction) -> dict[str, Any]:
    """For a format's own pages, whose code may not import this package."""
    return {"checks": checks(auction)}


@register.inclusion_tag("commission/brief/headline.html")
def headline(auction: Auction) -> dict[str, Any]:
    return {"auction": auction, "headline": headline_of(auction)}
