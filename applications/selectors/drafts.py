"""A form's items, what its draft still lacks, and the draft in words, as it would be signed."""

import hashlib
import json
from typing import Any

from applications import offers, ratings
from applications.models import Application, Version
from applications.questions import CERTIFICATIONS, CONTACT_ITEMS, SECURITY, Answers, Item, Question, is_given, items_of
from applications.selectors.basics import filing_of, rules_of
from applications.selectors.contacts import people_in
from applications.selectors.credit import caps_of
from applications.selectors.security import shortfalls
from auction.models import Auction
from backbone.formatting import counted, day, money

Transcript = list[dict[str, Any]]  # [{"key", "title", "rows": [{"key", "label", "answer", "paper"}]}]


def items(auction: Auction, part: int) -> list[Item]:
    return items_of(rules_of(auction), part, list(auction.products.all()))


def drafted_eligibility(application: Application) -> int:
    rules = rules_of(application.auction).offer
    answers = filing_of(application, 2).answers.get("offer", {})
    products = list(application.auction.products.all())
    return caps_of(application).eligibility(offers.total(rules, products, answers)) if rules else 0


def problems(application: Application, item: Item, answers: Answers) -> list[str]:
    rules = rules_of(application.auction)
    if item.key == SECURITY:
        tranches = drafted_eligibility(application)
        return shortfalls(application, tranches, confirmed=False) if tranches else ["It follows from your offer."]
    if missing := item.missing(answers):
        if item.key == CERTIFICATIONS:
            return [f"{counted(len(missing), 'statement')} not yet certified."]
        labels = "; ".join(each.label for each in missing)
        return [f"Not answered: {labels}" if labels.endswith("?") else f"Missing: {labels}."]
    if item.key == "offer" and rules.offer:
        return offers.problems(rules.offer, list(application.auction.products.all()), answers, caps_of(application))
    if item.key in CONTACT_ITEMS and (gone := [each for each in people_in(application, answers) if each.has_left]):
        return [f"{each.name} has left your company. Name somebody else." for each in gone]
    if item.key == "nominees":
        unreachable = [name for key, name in answers.items() if not answers.get(key.replace("name", "email"))]
        return [f"Give an email address for {name}." for name in unreachable]
    if item.key == "ratings" and answers.get("is_rated") == "yes" and not any(map(answers.get, ratings.AGENCIES)):
        return ["Give at least one rating, or answer that there is none."]
    return []


def answers_to_sign(application: Application, part: int) -> dict[str, dict[str, Any]]:
    """The draft, without answers to questions that no longer apply."""
    draft, signed = filing_of(application, part).answers, {}
    for item in items(application.auction, part):
        given = draft.get(item.key, {})
        signed[item.key] = {each.key: given[each.key] for each in item.asked(given) if is_given(given.get(each.key))}
    return signed


def transcript(application: Application, part: int) -> Transcript:
    answers, sections = answers_to_sign(application, part), []
    for item in items(application.auction, part):
        given = answers[item.key]
        shown = [each for each in item.asked(given) if each.required or each.key in given]
        rows = (
            _ledger_rows(application) if item.key == SECURITY else [_row(each, given.get(each.key)) for each in shown]
        )
        sections.append({"key": item.key, "title": item.title, "rows": rows})
    return sections


def fingerprint(sections: Transcript) -> str:
    return hashlib.sha256(json.dumps(sections, sort_keys=True).encode()).hexdigest()


def latest_with_changes(versions: list[Version]) -> Transcript:
    """The last version's transcript, with `was` on each row that differs from the version before."""
    if len(versions) < 2:
        return versions[0].transcript if versions else []
    earlier, version = versions[-2:]
    before = {section["key"]: {row["key"]: row for row in section["rows"]} for section in earlier.transcript}
    sections = []
    for section in version.transcript:
        old, rows = dict(before.get(section["key"], {})), []
        for row in section["rows"]:
            was = old.pop(row["key"], {"answer": "Not given"})
            rows.append(row if was == row else row | {"was": was["answer"]})
        rows += [{"label": row["label"], "answer": "Removed", "was": row["answer"]} for row in old.values()]
        sections.append(section | {"rows": rows, "changed": any("was" in row for row in rows)})
    return sections


def uncertified(sections: Transcript) -> int:
    """How many certifications it explains and does not make."""
    return sum(bool(row.get("flagged")) for each in sections if each["key"] == CERTIFICATIONS for row in each["rows"])


def paper_ids(sections: Transcript) -> set[str]:
    return {row["paper"] for section in sections for row in section["rows"] if row.get("paper")}


def price_ranges(auction: Auction) -> dict[str, list[str]]:
    return {
        each.code: [money(each.min_starting_price), money(each.max_starting_price)] for each in auction.products.all()
    }


def in_words(question: Question, answer: Any) -> str:
    if question.kind == "certify":
        return "Certified" if answer else "Not certified"
    if not is_given(answer):
        return "Not given"
    if question.kind == "paper":
        return str(answer["name"])
    return money(answer) if question.kind == "amount" else dict(question.choices).get(answer, str(answer))


def _row(question: Question, answer: Any) -> dict[str, Any]:
    row: dict[str, Any] = {"key": question.key, "label": question.label, "answer": in_words(question, answer)}
    if question.kind == "paper" and answer:
        row |= {"paper": answer["id"], "sha256": answer["sha256"]}
    if question.kind == "certify" and not answer:
        row["flagged"] = True
    return row


def _ledger_rows(application: Application) -> list[dict[str, Any]]:
    return [
        {
            "key": str(each.id),
            "label": f"{each.get_kind_display()} from {each.issuer}",
            "answer": money(each.amount) + (f", expires {day(each.expires_on)}" if each.expires_on else ""),
        }
        for each in application.instruments.all()
        if each.stands
    ]
