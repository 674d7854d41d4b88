import hashlib
from decimal import Decimal

from clearing.lottery import Group, Lottery, Queue, commitment, draw_order, ticket


def tie(*sizes):
    return [Group("P", "switch", f"b{index}", Decimal(1), size) for index, size in enumerate(sizes)]


def test_the_commitment_is_the_documented_hash_and_ids_cannot_slide():
    text = b'["downtick-lottery-1","s\\u00e9",["A","B"],["P"]]'
    assert commitment("sé", ["A", "B"], ["P"]) == hashlib.sha256(text).hexdigest()
    assert len({commitment("s", *ids) for ids in (("AB", "P"), ("A", "BP"), (["AB"], "P"), ("BA", "P"))}) == 4


def test_a_later_draw_follows_the_tickets_whatever_the_order_of_entry():
    order = draw_order("seed", "offer", "ABCDEF")
    assert order == draw_order("seed", "offer", "FEDCBA") != draw_order("other", "offer", "ABCDEF")
    tickets = [ticket("seed", 0, "", "offer", entrant, 1) for entrant in order]
    assert tickets == sorted(tickets)


def test_tickets_are_drawn_only_for_the_tie_at_the_margin():
    lottery = Lottery("seed", 2)
    Queue(lottery, [tie(5, 5), tie(9)]).take(12)
    assert lottery.draws() == ()
    Queue(lottery, [tie(5, 5), tie(1, 2), tie(7, 7)]).take(12)
    assert [draw.kept for draw in lottery.draws()] == [True, True, False]


def test_each_tranche_is_equally_likely():
    wins = 0
    for seed in range(3000):
        small, large = tie(1, 2)
        Queue(Lottery(str(seed), 2), [[small, large]]).take(1)
        wins += small.taken
    assert 900 < wins < 1100
