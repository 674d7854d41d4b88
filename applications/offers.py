"""The indicative offer: its questions' keys, its total and its rules. Nothing here needs Django."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from applications.limits import Caps
from applications.rules import Offer

ENDS = {"max": "maximum", "min": "minimum"}


class Product(Protocol):
    @property
    def code(self) -> str: ...

    @property
    def name(self) -> str: ...

    @property
    def target(self) -> int: ...


def key(end: str, product: Product | None = None) -> str:
    """Of the tranches at one end of the price range: in all, or for one product."""
    return f"{end}-{product.code}" if product else end


def total(rules: Offer, products: Sequence[Product], answers: Mapping[str, Any], end: str = "max") -> int:
    keys = [key(end, product) for product in products] if rules.by_product else [key(end)]
    return sum(answers.get(each) or 0 for each in keys)


def problems(rules: Offer, products: Sequence[Product], answers: Mapping[str, Any], caps: Caps) -> list[str]:
    found = []
    lines: list[Product | None] = [] if rules.by_product else [None]
    lines += products if rules.by_product or rules.interest_by_product else []
    for product in lines:
        low, high = answers.get(key("min", product)) or 0, answers.get(key("max", product)) or 0
        if low > high:
            where = f" for {product.name}" if product else ""
            found.append(f"The {low} at the minimum price{where} cannot be more than the {high} at the maximum price.")
    if rules.interest_by_product and not rules.by_product:
        found += _interest_problems(products, answers)
    offered = total(rules, products, answers)
    at = " at the maximum price" if rules.priced else ""
    if offered < 1:
        found.append(f"Offer at least 1 tranche{at}.")
    if offered > caps.most:
        found.append(f"The offer of {offered}{at} is above {caps.binding}. Offer {caps.most} at most.")
    return found


def _interest_problems(products: Sequence[Product], answers: Mapping[str, Any]) -> list[str]:
    """Interest in one product is limited; its sum over the products is not."""
    found = []
    for end, word in ENDS.items():
        offered = answers.get(key(end)) or 0
        for product in products:
            interest = answers.get(key(end, product)) or 0
            start = f"The interest of {interest} in {product.name} at the {word} price"
            if interest > offered:
                found.append(f"{start} is above your offer of {offered} at that price.")
            elif interest > product.target:
                found.append(f"{start} is above its target of {product.target}.")
    return found
