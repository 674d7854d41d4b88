"""The demo's people and companies. All are fictional."""

from allauth.account.models import EmailAddress

from accounts.actors import Actor
from accounts.models import Company, User
from downtick.demo.script import Script

DOMAIN = "demo.example"
VISITOR = "A"
OFFICIALS = {
    "manager": "Demo Manager",
    "commission": "Demo Commissioner",
    "monitor": "Demo Monitor",
    "utility": "Demo Utility Officer",
}
SUPPLIERS = {
    "A": "Example Power",
    "B": "Make-Believe Megawatts",
    "C": "Imaginary Energy",
    "D": "Pretend Generation",
    "E": "Fictional Electric",
    "F": "Storybook Supply",
}
OTHERS = {"applicant": "Newcomer Sample Energy", "rejected": "Hypothetical Watts"}


def create() -> None:
    for key, name in OFFICIALS.items():
        _create(key, name, is_official=True, may_create_auctions=key == "manager")
    for key, name in (SUPPLIERS | OTHERS).items():
        _create(key, f"{name} Trader", company=Company.objects.create(name=name))


def person(key: str) -> User:
    return User.objects.select_related("company").get(email=_email(key))


def actor(key: str) -> Actor:
    return Actor(person(key), via="robot")


def robots(script: Script) -> list[str]:
    """The suppliers that nobody plays by hand."""
    return [code for code in SUPPLIERS if script.autopilot or code != VISITOR]


def _create(key: str, name: str, **fields: object) -> None:
    user = User.objects.create_user(email=_email(key), name=name, phone="555-0100", **fields)  # type: ignore[arg-type]
    EmailAddress.objects.create(user=user, email=user.email, primary=True, verified=True)


def _email(key: str) -> str:
    return f"{'trader-' if key in SUPPLIERS else ''}{key.lower()}@{DOMAIN}"
