from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from reporting.public.access import listed_auctions


def home(request: HttpRequest) -> HttpResponse:
    auctions = list(listed_auctions().defer("rulebook_text").prefetch_related("products").order_by("-created_at"))
    current = [auction for auction in auctions if not auction.released_at]
    released = [auction for auction in auctions if auction.released_at]
    return render(request, "public/home.html", {"current": current, "released": released})
