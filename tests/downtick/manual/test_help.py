"""The manual inside the product, and the links that lead to it."""

import re
from urllib.parse import urldefrag, urljoin

import pytest
from django.contrib.staticfiles import finders
from django.urls import get_resolver

from downtick.manual import pages, sections, terms
from tests.support.world import signed_in
from tests.sweep.test_routes import walk

pytestmark = pytest.mark.django_db


def help_link(reply):
    return re.search(r'href="([^"]+)" target="help"', reply.content.decode())[1]


def test_every_help_link_and_every_link_in_the_manual_resolves(client):
    served = {url: client.get(url) for url in map(pages.url_of, pages.names())}
    assert {reply.status_code for reply in served.values()} == {200}
    places = set(served) | {f"{url}#{id_}" for url in served for id_ in re.findall(r'id="(.+?)"', served[url].text)}
    links = {pages.url_of(each) for each in [*sections.OF_ROUTE.values(), *sections.FOR_ROLE.values()]}
    for name in pages.names():
        found = re.findall(r'<(?:a href|img src)="(?!https:)(.+?)"', pages.load(name).html)
        links |= {urljoin(pages.url_of(name), link) for link in found}
    files = {link for link in links if link.startswith("/static/") and finders.find(link.removeprefix("/static/"))}
    assert links - files - places == set()


def test_the_index_leads_to_every_page():
    listed = {urldefrag(link).url for link in re.findall(r'href="(.+?)"', pages.load(pages.INDEX).html)}
    assert listed == {pages.url_of(name) for name in pages.names() - {pages.INDEX}}


def test_every_route_has_a_section_and_no_section_names_a_route_that_is_gone():
    routes = {tuple(route.rpartition(":")[::2]) for route, _ in walk(get_resolver().url_patterns)}
    assert {namespace for namespace, _ in routes if (namespace, "*") not in sections.OF_ROUTE} == set()
    assert {key for key in sections.OF_ROUTE if key[1] != "*"} - routes == set()


def test_a_page_links_to_its_own_section(world, client):
    bidder, manager = signed_in(world.bidder), signed_in(world.manager)
    assert help_link(bidder.get(world.url("portal:floor"))) == "/help/suppliers/bidding/#placing-a-bid"
    assert help_link(manager.get(world.url("auction:schedule"))) == "/help/manager/setup/#schedule"
    assert help_link(bidder.get(world.url("auction:messages"))) == "/help/messages/"
    assert help_link(client.get(world.url("public:questions"))) == "/help/public/"
    assert help_link(client.get("/accounts/login/")) == "/help/accounts/"
    assert help_link(client.get("/nowhere/")) == "/help/"
    assert sections.section_for("capacity:home", "monitor") == "sealed/capacity#the-monitors-steps"


@pytest.mark.parametrize("name", ["gone", "../README", "suppliers", "glossary.md"])
def test_only_the_manuals_pages_are_served(client, name):
    assert client.get(f"/help/{name}/").status_code == 404


def test_an_official_can_read_about_the_second_factor_that_it_lacks(world, settings):
    settings.SECOND_FACTOR_FOR_OFFICIALS = True
    world.manager.has_second_factor = False
    world.manager.save()
    manager = signed_in(world.manager)
    assert manager.get(help_link(manager.get(world.url("auction:setup"), follow=True))).status_code == 200
    assert manager.get(world.url("auction:setup")).status_code == 302


def test_a_link_to_the_rest_of_the_repository_is_left_as_words():
    html = pages.load("reference/api").html
    assert "<code>examples/bid_through_the_api.py</code>" in html and html.count("<a ") == html.count("</a>")


def test_without_scripts_a_page_links_each_of_its_terms_to_the_glossary(make_world, client):
    assert terms.used_in('<p class="target">İ Going prices, untargeted, a pre-recess</p>') == ["Going price"]
    world = make_world()
    listed = re.search(
        "<noscript>.*Terms on this page(.+)", signed_in(world.bidder).get(world.url("auction:rules")).text
    )
    anchors = set(re.findall(r'href="/help/glossary/#(.+?)"', listed[1]))
    assert (
        {"tranche", "default-bid"} <= anchors <= set(re.findall(r'<tr id="(.+?)"', client.get("/help/glossary/").text))
    )
