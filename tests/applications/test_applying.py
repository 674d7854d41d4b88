"""The applicant's side: drafts, signing, deadlines, cures and papers."""

import io
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, transaction
from pypdf import PdfReader

from accounts.actors import Actor
from applications.models import Version
from applications.selectors import calendar_of, drafts
from applications.selectors.basics import application_of, filing_of, last_version
from applications.services import applying, reviewing
from backbone import jobs
from backbone.errors import DomainError
from tests.applications.support import applicant, qualified, rated, send_deficiency, taking_applications
from tests.support.world import make_user, signed_in


@pytest.fixture
def world(make_world):
    return taking_applications(make_world)


def draft(world, item, part=1):
    return filing_of(application_of(world.auction, world.bidder.company), part).answers.get(item, {})


def save(world, client, key, part=1, revision=0, **answers):
    data = {"revision": revision} | {f"q-{name}": answer for name, answer in answers.items()}
    return client.post(world.url("applications:item", part=part, key=key), data)


def test_an_incomplete_form_names_what_is_missing_and_keeps_the_draft(world):
    who = applicant(world)
    who.fill(1)
    who.save(1, "representative", {"phone": ""})
    who.save(1, "certifications", {"rules": False, "list_secret": False, "list_secret-why": "Our lender must know."})
    with pytest.raises(DomainError) as refusal:
        who.sign(1)
    assert "Representative: Missing: Telephone. Certifications: 1 statement not" in refusal.value.sentence
    assert draft(world, "company")["legal_name"] == "Acorn Power"


def test_a_late_form_is_refused_with_both_times(world, travel):
    who = applicant(world)
    who.fill(1)
    travel(to=calendar_of(world.auction).part1_due_at + timedelta(seconds=1))
    with pytest.raises(DomainError, match=r"due by .* 12:00 E.T, and it is now .* 12:00:0\d E.T. Your draft is kept"):
        who.sign(1)
    assert not Version.objects.exists()


def test_colleagues_do_not_overwrite_each_other_unseen(world):
    applicant(world)
    colleague = signed_in(make_user("Second Trader", company=world.bidder.company))
    client = signed_in(world.bidder)
    assert save(world, colleague, "company", legal_name="Theirs").status_code == 302
    page = save(world, client, "company", legal_name="Mine")
    assert all(text in page.text for text in ("Second Trader saved this", "Theirs", 'value="Mine"'))
    assert draft(world, "company") == {"legal_name": "Theirs"}
    save(world, client, "company", revision=page.context["form"]["revision"].value(), legal_name="Mine")
    assert draft(world, "company") == {"legal_name": "Mine"}


def test_nobody_signs_answers_that_they_have_not_seen(world):
    who = applicant(world)
    who.fill(1)
    seen = drafts.fingerprint(drafts.transcript(who.application, 1))
    who.save(1, "company", {"legal_name": "Changed Meanwhile"})
    with pytest.raises(DomainError, match="changed after you opened"):
        applying.submit(actor=who.trader, application=who.application, part=1, signed_name="A", seen=seen)


def test_one_bad_answer_loses_neither_the_others_nor_the_upload(world):
    applicant(world)
    evidence = SimpleUploadedFile("letter.PDF", b"%PDF-1.4 made up")
    page = save(world, signed_in(world.bidder), "ratings", is_rated="yes", sp="bbb−", fitch="great", evidence=evidence)
    assert "&quot;great&quot; is not a long-term rating" in page.text
    saved = draft(world, "ratings")
    assert (saved["sp"], saved["evidence"]["name"], "fitch" in saved) == ("BBB-", "letter.PDF", False)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("run.exe", b"MZ", "not a type that we take"),
        ("a.pdf", b"<html>", "holds something else"),
        ("a.pdf", b"", "empty"),
    ],
)
def test_a_wrong_file_is_refused_with_its_cause(world, name, content, cause):
    applicant(world)
    assert cause in save(world, signed_in(world.bidder), "financials", annual=SimpleUploadedFile(name, content)).text
    assert draft(world, "financials") == {}


def test_a_drafts_papers_are_the_applicants_alone_until_it_signs(world):
    who = applicant(world)
    who.fill(1)
    url = world.url("applications:paper", paper_id=draft(world, "financials")["annual"]["id"])
    people = (world.bidder, world.manager, world.utility, world.rival)
    assert [signed_in(each).get(url).status_code for each in people] == [200, 404, 404, 404]
    who.sign(1)
    assert [signed_in(each).get(url).status_code for each in people] == [200, 200, 200, 404]
    assert signed_in(world.manager).get(url)["Content-Disposition"].startswith("attachment")


def test_a_signed_version_is_frozen_made_once_and_printable(world):
    who = applicant(world)
    who.fill(1)
    who.save(1, "company", {"legal_name": "<b>Acorn & Sons</b>"})
    who.sign(1)
    who.sign(1)
    version = Version.objects.get()
    who.save(1, "company", {"legal_name": "Unsigned"})
    with pytest.raises(IntegrityError), transaction.atomic():
        Version.objects.update(signed_name="Somebody else")
    response = signed_in(world.bidder).get(world.url("applications:version", version_id=version.id))
    text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(response.content)).pages)
    assert "<b>Acorn & Sons</b>" in text and "Acorn Power Trader" in text and "Unsigned" not in text


def test_a_cure_changes_only_the_items_named_and_the_reviewer_sees_what(world, travel, mailoutbox):
    who = applicant(world)
    who.fill(1)
    who.save(1, "nominees", {"email1": "nominee@example.com"})
    who.sign(1)
    travel(to=calendar_of(world.auction).part1_due_at + timedelta(hours=1))
    due = send_deficiency(world, who, 1, agent="The agent must be in Ohio.")
    jobs.run_waiting()
    mails = [each for each in mailoutbox if "Deficiency" in each.subject]
    assert {each.to[0] for each in mails} == {world.bidder.email, "nominee@example.com"}
    assert "Legal agent" in mails[0].body and "18:00" in mails[0].body
    with pytest.raises(DomainError, match="does not name this item"):
        who.save(1, "company", {"legal_name": "Another Company"})
    with pytest.raises(DomainError, match="Nothing has changed"):
        who.sign(1)
    who.save(1, "agent", {"address": "2 Pretend Street"})
    travel(to=due - timedelta(minutes=1))
    who.sign(1)
    page = signed_in(world.manager).get(world.url("applications:review", application_id=who.application.id)).text
    assert "Changed since the version before: Legal agent." in page and '<del class="prewrap">1 Imaginary Way' in page
    with pytest.raises(DomainError, match="has since signed version 2"):
        reviewing.accept(actor=world.actor, application=who.application, part=1, version=1)
    travel(to=send_deficiency(world, who, 1, version=2, agent="Still wrong.") + timedelta(seconds=1))
    with pytest.raises(DomainError, match="The cure of Part 1 was due by"):
        who.sign(1, note="It is right.")


def test_part_2_waits_for_qualification(world):
    with pytest.raises(DomainError, match="for qualified bidders"):
        applicant(world).save(2, "offer", {"max": 3})


def test_the_offer_page_shows_eligibility_the_cap_and_the_security(world):
    who = qualified(world, ratings=rated("BB-"))
    page = signed_in(world.bidder).post(world.url("applications:offer-figures"), {"q-max": " 14 ", "q-min": "2"}).text
    assert "<dd>10 <small>" in page and "$5,000,000" in page and "above the credit cap of 10" in page
    assert draft(world, "offer", 2) == {}
    who.fill(2, 10)
    who.post(5_000_000)
    who.save(2, "offer", {"max": 14})
    with pytest.raises(DomainError, match="Offer 10 at most"):
        who.sign(2)


def test_a_company_that_qualified_before_starts_from_its_answers_and_confirms_them(world, make_world):
    qualified(world, ratings=rated("BB-"))
    later = taking_applications(make_world)
    who = applicant(later, world.bidder)
    answers = filing_of(who.application, 1).answers
    assert answers["ratings"]["sp"] == "BB-" and "certifications" not in answers
    paper = later.url("applications:paper", paper_id=answers["financials"]["annual"]["id"])
    assert signed_in(world.bidder).get(paper).content.startswith(b"%PDF")
    who.fill(1, only=("certifications",))
    seen = drafts.fingerprint(drafts.transcript(who.application, 1))
    with pytest.raises(DomainError, match="still true"):
        applying.submit(actor=Actor(world.bidder), application=who.application, part=1, signed_name="A", seen=seen)
    who.sign(1)
    assert last_version(who.application, 1).answers["company"]["legal_name"] == "Acorn Power"
    other_utility = taking_applications(make_world, "aes-ohio")
    assert applicant(other_utility, world.bidder).application.carried_from is None
