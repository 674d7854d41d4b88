"""The rules of one auction in plain words, written from its rulebook. Nothing secret or unpublished is used."""

import calendar
from collections.abc import Sequence
from decimal import Decimal
from itertools import zip_longest
from pkgutil import resolve_name
from typing import NamedTuple

from auction.formats import format_named
from auction.rulebook.clock import Clock, Extensions, Recesses
from auction.rulebook.decrements import Decrements
from auction.rulebook.ranges import Reporting
from auction.rulebook.schema import Rulebook


class Table(NamedTuple):
    columns: tuple[str, ...]
    rows: list[tuple[str, ...]]


class Topic(NamedTuple):
    """In a template, an item with `rows` is a table and any other is a paragraph."""

    heading: str
    items: Sequence[str | Table]


def describe(
    rulebook: Rulebook,
    format: str,
    *,
    bidding_seconds: int | None = None,
    calculating_seconds: int | None = None,
    reporting_seconds: int | None = None,
    extension_seconds: int | None = None,
    recess_seconds: int | None = None,
    floor: int | None = None,
) -> list[Topic]:
    """The keywords are the auction's own values, where they differ from the file's. A secret `floor` is ignored."""
    if format not in (rulebook.format, rulebook.single_product_format):
        raise ValueError(f"The rulebook {rulebook.name} has no format {format!r}.")
    wording = resolve_name(format_named(format).procedure.wording)
    topics = [Topic(*topic) for topic in wording(rulebook, format)]
    if clock := rulebook.clock:
        schedule = clock.schedule
        bidding = _given(bidding_seconds, schedule.bidding_seconds)
        calculating = _given(calculating_seconds, schedule.calculating_seconds)
        reporting = _given(reporting_seconds, schedule.reporting_seconds)
        pauses = [
            *_extensions(clock.extensions, _given(extension_seconds, clock.extensions.seconds)),
            *_recesses(clock.recesses, _given(recess_seconds, clock.recesses.seconds), reporting),
            "The manager can pause the auction at any time, and tells all bidders.",
        ]
        topics = [
            Topic("Rounds", _rounds(clock, bidding, calculating, reporting)),
            *topics,
            Topic("How prices fall", _decrements(clock.decrements)),
            Topic("What you are told", _what_bidders_are_told(clock, rulebook.reporting_in(format), floor)),
            Topic("Pauses", pauses),
            Topic("Safeguards", _safeguards(clock)),
        ]
    topics.append(Topic("Payment by season", _seasons(rulebook)))
    return [topic for topic in topics if topic.items]


def _rounds(clock: Clock, bidding: int, calculating: int, reporting: int) -> list[str | Table]:
    items: list[str | Table] = [
        "Each round has three phases. The manager can change their lengths, and tells all bidders.",
        Table(
            ("Phase", "Length", "What happens"),
            [
                ("Bidding", _duration(bidding), "You enter, review and confirm your bid."),
                ("Calculating", _duration(calculating), "The round is cleared."),
                ("Reporting", _duration(reporting), "You see your result and the next prices."),
            ],
        ),
    ]
    # A trial or a demo may run faster than the minimums, and must not promise them.
    if 0 < (shortest := clock.schedule.shortest_bidding_seconds) <= bidding:
        items.append(f"Bidding always lasts at least {_duration(shortest)}.")
    if 0 < (gap := clock.schedule.shortest_gap_seconds) <= calculating + reporting:
        items.append(f"Between two bidding phases you have at least {_duration(gap)}.")
    if days := clock.schedule.prices_notice_days:
        items.append(f"Round 1 prices are announced at least {_count(days, 'business day')} before bidding starts.")
    return items


def _decrements(rules: Decrements) -> list[str | Table]:
    items: list[str | Table] = [
        f"The price of an over-subscribed product falls by {_percent(rules.least_percent)} to "
        f"{_percent(rules.most_percent)} for the next round, rounded to the nearest cent."
    ]
    if rules.published:
        rows: list[tuple[str, ...]] = []
        for step, after in zip_longest(rules.table, rules.table[1:]):
            next_stage = next((row.from_round for row in rules.table if row.from_round > step.from_round), None)
            next_excess = after.from_excess if after and after.from_round == step.from_round else None
            excess = _span(max(step.from_excess, 1), next_excess)
            rows.append((_span(step.from_round, next_stage), excess, _percent(step.percent)))
        items.append(Table(("After round", "Excess supply (tranches)", "Price falls by"), rows))
        items.append("The manager can set another decrement.")
    else:
        items.append("The manager sets each decrement, by guidelines that are not published.")
    if rules.override_may_pass_limits:
        items.append("Those limits are a guideline, and the manager may go outside them.")
    if rules.announce_override:
        items.append("Whenever the manager departs from the usual decrement, all bidders are told.")
    return items


def _what_bidders_are_told(clock: Clock, reporting: Reporting, floor: int | None) -> list[str | Table]:
    measure = "excess supply (what is bid beyond the targets)" if reporting.measure == "excess" else "total supply"
    items: list[str | Table] = [
        f"After each round you see your own result, the next prices, and a range that contains the {measure}. "
        "You never see another bidder's bid.",
        Table(
            ("Supply (tranches)", "Reported as"), _range_rows(reporting, None if reporting.floor_is_secret else floor)
        ),
    ]
    if reporting.floor_is_secret:
        items.append("Below a level that is not disclosed, you are told only that supply is below the reporting level.")
    if rounds := clock.view_rounds_after_exit:
        items.append(f"Once you can no longer win anything, you see results for {_count(rounds, 'more round')}.")
    else:
        items.append("Once you can no longer win anything, you see no further results.")
    told = "every bidder is told the clearing price" if clock.price_told_to == "all" else "only winners are told prices"
    return [*items, f"When the auction is over, {told}."]


def _range_rows(reporting: Reporting, floor: int | None) -> list[tuple[str, ...]]:
    """Read off `published_range`, so that the page cannot disagree with what is reported."""
    rows: list[tuple[str, ...]] = []
    start = 0
    for band, after in zip_longest(reporting.bands, reporting.bands[1:]):
        end = after.start if after else None
        while end is None or start < end:
            shown = reporting.published_range(start, floor)
            assert shown.high is not None  # a secret floor is never passed in
            if start and shown.high - start + 1 == band.width and (start - band.start) % band.width == 0:
                rows.append((_span(start, end), f"Ranges of {band.width}, starting with {shown.text}"))
                start = end or start
                break
            rows.append((shown.text, "One range"))
            start = shown.high + 1
    return rows


def _extensions(rules: Extensions, seconds: int) -> list[str]:
    if not rules.allowed:
        return ["Bidders cannot extend a round."]
    items = [
        f"You have {_count(rules.allowed, 'extension')} for the whole auction. An extension adds {_duration(seconds)} "
        "to the bidding phase for everyone, at most once a round. Each bidder that asked uses one up.",
        "If you have eligibility and no confirmed bid when bidding is due to end, one of yours is used for you, "
        "as long as you have one left.",
    ]
    return items + (["The manager can change the length of an extension."] if rules.manager_sets_length else [])


def _recesses(rules: Recesses, seconds: int, reporting: int) -> list[str]:
    if not rules.allowed:
        return []
    when = f", from round {rules.after_round + 1} on" if rules.after_round else ""
    window = rules.request_window(reporting)
    later = f", or in the first {_duration(window)} of the reporting phase" if window else ""
    return [
        f"You have {_count(rules.allowed, 'recess', 'recesses')} of {_duration(seconds)}{when}. Ask in the calculating "
        f"phase{later}. Recesses asked for in one round run together, and each bidder that asked uses one up."
    ]


def _safeguards(clock: Clock) -> list[str]:
    items = []
    if clock.volume_cuts:
        items.append(
            "If supply is too thin for competition, the manager can reduce a target, by criteria fixed beforehand and "
            "not disclosed. You are told the new targets and your eligibility."
        )
    if clock.first_round_may_rerun:
        items.append(
            "To draw more supply, the manager can void round 1 and run it again at higher prices, within the "
            "published range."
        )
    if clock.reservation_prices:
        items.append(
            "Nothing is bought above a product's reservation price. You are told if it was not met, never what it is."
        )
    if clock.backup_bids:
        items.append(
            "If you cannot reach this site, one of your authorized people can have the manager enter your bid. "
            "It must still be confirmed before bidding ends."
        )
    if clock.proxy_bids:
        items.append("You may confirm a private plan of your lowest prices, which bids for you when you have not.")
    return items


def _seasons(rulebook: Rulebook) -> list[str | Table]:
    if not rulebook.seasons:
        return ["The price is the same in every month."] if format_named(rulebook.format).commodity.is_energy else []
    rows: list[tuple[str, ...]] = [
        (season.name, ", ".join(calendar.month_abbr[month] for month in season.months), f"{season.factor:f}")
        for season in rulebook.seasons
    ]
    return ["You are paid the winning price times the season's factor.", Table(("Season", "Months", "Factor"), rows)]


def _given(value: int | None, default: int) -> int:
    return default if value is None else value


def _span(first: int, stop: int | None) -> str:
    if stop is None:
        return f"{first} and up"
    return str(first) if stop - 1 == first else f"{first}–{stop - 1}"


def _percent(value: Decimal) -> str:
    return f"{value.normalize():f}%"


def _count(number: int, one: str, many: str = "") -> str:
    return f"{number} {one if number == 1 else many or one + 's'}"


def _duration(seconds: int) -> str:
    minutes, rest = divmod(seconds, 60)
    parts = [_count(number, unit) for number, unit in ((minutes, "minute"), (rest, "second")) if number]
    return " ".join(parts) or "0 seconds"
