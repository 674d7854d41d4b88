"""What the forms ask. A rulebook picks items from here, and adds its own questions and certifications. No Django."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from applications import offers
from applications.ratings import AGENCIES
from applications.rules import Qualification

Kind = Literal["text", "lines", "email", "choice", "rating", "amount", "whole", "paper", "certify"]
Answers = Mapping[str, Any]

YES_NO = (("yes", "Yes"), ("no", "No"))
CERTIFICATIONS = "certifications"
SECURITY = "security"  # An item without questions: it is answered in the ledger.
CREDIT_ITEMS = ("credit_contact", "guarantor", "ratings", "financials", "foreign")
CONTACT_ITEMS = ("representative", "nominees", "credit_contact")
MOST_NOMINEES = 4


@dataclass(frozen=True)
class Question:
    key: str
    label: str
    kind: Kind = "text"
    required: bool = True
    help: str = ""
    choices: tuple[tuple[str, str], ...] = ()
    if_yes: str = ""  # It is asked only if this other question is answered yes.
    instead_of: str = ""  # An explanation that stands in for this certification.


@dataclass(frozen=True)
class Item:
    key: str
    title: str
    questions: tuple[Question, ...]
    intro: str = ""

    def asked(self, answers: Answers) -> list[Question]:
        return [each for each in self.questions if not each.if_yes or answers.get(each.if_yes) == "yes"]

    def missing(self, answers: Answers) -> list[Question]:
        given = {key for key, answer in answers.items() if is_given(answer)}
        given |= {each.instead_of for each in self.questions if each.key in given}
        return [each for each in self.asked(answers) if each.required and each.key not in given]


def is_given(answer: Any) -> bool:
    return answer is not None and answer is not False and answer != ""  # A count of 0 is an answer.


def items_of(rules: Qualification, part: int, products: Sequence[offers.Product]) -> list[Item]:
    form, standard = rules.part(part), _standard_items(rules)
    items = []
    for name in form.asks:
        if name == "offer":
            items += [_offer(rules, products), Item(SECURITY, "Pre-bid security", ())]
        else:
            items.append(standard[name])
    if form.questions:
        extra = tuple(Question(each.key, each.label, each.kind, each.required) for each in form.questions)
        items.append(Item("details", "Further details", extra))
    if form.certifications:
        items.append(_certifications(rules, part))
    return items


def _certifications(rules: Qualification, part: int) -> Item:
    questions = []
    for each in rules.part(part).certifications:
        questions.append(Question(each.key, each.text, "certify"))
        if each.may_explain:
            label = "Why you cannot certify this, and whom it concerns"
            questions.append(Question(f"{each.key}-why", label, "lines", required=False, instead_of=each.key))
    return Item(CERTIFICATIONS, "Certifications", tuple(questions), "Check each statement that you certify.")


def _offer(rules: Qualification, products: Sequence[offers.Product]) -> Item:
    assert rules.offer is not None
    if not rules.offer.priced:
        most = Question(offers.key("max"), "The most tranches that you want to be able to bid", "whole")
        return Item("offer", "Tranches", (most,), "This becomes your initial eligibility.")
    questions = []
    if not rules.offer.by_product:
        questions += [
            Question(offers.key(end), f"Tranches at the {word} starting price", "whole")
            for end, word in offers.ENDS.items()
        ]
    if rules.offer.by_product or rules.offer.interest_by_product:
        what = "tranches" if rules.offer.by_product else "interest"
        questions += [
            Question(offers.key(end, product), f"{product.name}: {what} at the {word}", "whole")
            for product in products
            for end, word in offers.ENDS.items()
        ]
    intro = "Your total at the maximum starting price becomes your initial eligibility: the most that you can ever bid."
    if len(questions) > len(offers.ENDS):
        intro += " Give 0 for a product that you do not want."
    return Item("offer", "Indicative offer", tuple(questions), intro)


def _yes_no(key: str, label: str, *then: tuple[str, str, Kind], optional: Sequence[str] = ()) -> tuple[Question, ...]:
    following = (Question(name, text, kind, name not in optional, if_yes=key) for name, text, kind in then)
    return (Question(key, label, "choice", choices=YES_NO), *following)


def _standard_items(rules: Qualification) -> dict[str, Item]:
    contact = (
        Question("name", "Name"),
        Question("title", "Job title"),
        Question("email", "Email address", "email"),
        Question("phone", "Telephone"),
    )
    company = (
        Question("legal_name", "Legal name"),
        Question("organized_in", "State or country where it is organized"),
        Question("address", "Address", "lines"),
    )
    nominees = tuple(
        question
        for number in range(1, MOST_NOMINEES + 1)
        for question in (
            Question(f"name{number}", f"Nominee {number}: name", required=False),
            Question(f"email{number}", f"Nominee {number}: email address", "email", required=False),
        )
    )
    standings = (
        ("member", f"We are a {rules.market} market participant in good standing"),
        ("joining", "Nothing stands in the way of our becoming one before delivery starts"),
    )
    market = (
        Question("standing", "Your standing", "choice", choices=standings),
        Question("member_id", f"{rules.market} member ID, if you have one", required=False),
    )
    agencies: list[tuple[str, str, Kind]] = [
        (key, f"{AGENCIES[key]} rating", "rating") for key in rules.credit.agencies
    ]
    rated = _yes_no(
        "is_rated",
        "Does any of these agencies rate it: " + ", ".join(AGENCIES[key] for key in rules.credit.agencies) + "?",
        *agencies,
        ("evidence", "The agencies' letters or reports", "paper"),
        optional=rules.credit.agencies,
    )
    financials = (
        Question("annual", "Latest audited annual statements", "paper"),
        Question("quarterly", "Latest quarterly statements", "paper"),
        Question("net_worth", "Tangible net worth ($)", "amount", help="From those statements. It may be below zero."),
    )
    guarantor = _yes_no(
        "relies",
        "Do you rely on a guarantor's financial standing?",
        ("name", "The guarantor's legal name", "text"),
        ("address", "The guarantor's address", "lines"),
    )
    foreign = _yes_no(
        "is_foreign",
        "Is your company, or its guarantor, organized outside the United States?",
        ("opinion", "Local counsel's opinion that the agreement binds it", "paper"),
        ("certificate", "The company secretary's certificate of authority to sign", "paper"),
    )
    arrangements = _yes_no(
        "any",
        "Are you in a bidding agreement, joint venture, consortium or other arrangement for this auction?",
        ("names", "The other parties' legal names, one a line", "lines"),
        ("nature", "What you have agreed", "lines"),
    )
    associations = _yes_no(
        "any",
        "Are you affiliated or otherwise associated with another qualified bidder?",
        ("names", "Their legal names, one a line", "lines"),
        ("nature", "What ties you to them", "lines"),
    )
    advisor = Question("advisor", "Your advisor on bidding, if you have one", required=False)
    payment = (Question("reference", "Reference of the wire or check"),)
    agent = (Question("name", "Name"), Question("address", "Address in Ohio", "lines"))
    whose = (
        "Answer for your guarantor if you rely on one. " if "guarantor" in rules.part(rules.credit_part).asks else ""
    )
    items = [
        Item("company", "Company", company),
        Item("representative", "Representative", contact, "The person who speaks for you and gets every notice."),
        Item("nominees", "Nominees", nominees, "Others who get a mail about each notice. They cannot sign in or bid."),
        Item("agent", "Legal agent", agent, "Who accepts legal papers for you."),
        Item("market", f"{rules.market} standing", market),
        Item("credit_contact", "Credit representative", contact, "Who answers questions about your credit."),
        Item("guarantor", "Guarantor", guarantor),
        Item("ratings", "Credit ratings", rated, f"{whose}Give senior unsecured ratings, or else issuer ratings."),
        Item("financials", "Financial statements", financials, whose.strip()),
        Item("foreign", "Foreign applicants", foreign),
        Item("arrangements", "Bidding arrangements", arrangements),
        Item(
            "associations",
            "Associations",
            (*associations, advisor),
            "Check the list of qualified bidders first." if rules.has_part1 else "",
        ),
        Item("fee", "Participation fee", payment, f"The fee is ${rules.participation_fee or 0:,.2f}."),
    ]
    return {item.key: item for item in items}
