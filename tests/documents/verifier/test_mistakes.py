"""An analyst's slips and a few forgeries, made from the released records so that no auction need be played."""

import copy
import json

import pytest
from playwright.sync_api import expect

from documents.record import keys
from documents.record.problems import RecordError
from downtick.cli import main
from tests.documents.record.forgery import Forgery, members, zipped
from tests.documents.verifier.test_records import RELEASED
from tests.released import phrase
from tests.support.verifiers import page, verify

pytestmark = pytest.mark.browser
RECORD, RECEIPT = ((RELEASED / f"live-{part}").read_bytes() for part in ("record.zip", "receipt.json"))
CAPACITY = (RELEASED / "capacity-record.zip").read_bytes()
FILES = members(RECORD)
FINGERPRINT = keys.fingerprint(phrase.public_key().decode())


def signed(forgery):
    return forgery.relink().signed(phrase.signing_key())


def under(prefix):
    return {prefix + name: content for name, content in FILES.items()}


def test_a_record_zipped_again_verifies_and_is_no_earlier_export():
    finder = {"record 2/": b"", "record 2/.DS_Store": b"x", "__MACOSX/record 2/._manifest.json": b"x"}
    for files in (under("record 2/") | finder, FILES | under("__MACOSX/._"), under("record\\") | {"Thumbs.db": b"x"}):
        assert verify(zipped(files)) == verify(RECORD)

    together = page.verify({"record.zip": RECORD, "again.zip": zipped(under("record/"))})
    assert together | {"files": None} == page.verify({"record.zip": RECORD}) | {"files": None}
    with pytest.raises(RecordError, match=r"'rulebook\.toml' in a folder apart"):
        verify(zipped(under("record/") | {"rulebook.toml": b""}))


def test_a_wrong_file_is_told_for_what_it_is():
    commitment = Forgery(RECORD).find("auction-opened")["body"]["commitment"]
    cases = {
        "were unpacked from a record": FILES,
        "report.docx: it is not a record": {"report.docx": zipped({"word/document.xml": b""})},
        'holds another zip, "record.zip"': {"mail.zip": zipped({"record.zip": RECORD})},
        "a.png: it holds neither a public key": {"a.png": b"\x89PNG"},
        "it is a private key": {"signing-key.pem": b"-----BEGIN PRIVATE KEY-----"},
        "the fingerprint of the lottery's seed": {"key.txt": commitment.encode()},
        f"another key than the one given, with the fingerprint {FINGERPRINT}": {"key.txt": b"0" * 64},
    }
    for expected, files in cases.items():
        assert expected in page.verify({"record.zip": RECORD} | files)["problem"]


def test_a_fingerprint_in_its_sentence_and_a_receipt_saved_twice():
    assert verify(RECORD, key=f"Signed by the key with the fingerprint {FINGERPRINT}. Keep a copy.".encode())
    with pytest.raises(RecordError, match="holds neither"):
        verify(RECORD, key=f"{FINGERPRINT} or {'0' * 64}".encode())

    again = json.dumps(json.loads(RECEIPT)).encode()
    assert len(page.verify({"record.zip": RECORD, "a.json": RECEIPT, "b.json": again})["receipts"]) == 1


def test_two_exports_are_named_in_order_of_time_and_must_agree_on_being_a_trial():
    later = Forgery(RECORD)
    later.entries.append(copy.deepcopy(later.entries[-1]) | {"at": "2999-01-01T17:00:00.000000Z"})
    later.manifest |= {"exported_at": later.entries[-1]["at"], "name": "W" * 1000}

    report = page.verify({"earlier.zip": signed(later), "record.zip": RECORD})

    assert report["proved"][-1].startswith("Nothing was rewritten from record.zip")
    assert "to earlier.zip (exported on January 1, 2999" in report["proved"][-1]
    assert len(report["name"]) < 300
    later.manifest["trial"] = True
    assert "was a trial" in page.verify({"new.zip": signed(later), "record.zip": RECORD})["problem"]


def test_a_key_and_a_receipt_chosen_before_the_record_are_kept(tmp_path, chromium):
    main(["verifier", str(tmp_path / "check.html")])
    (tmp_path / "key.txt").write_bytes(phrase.public_key())
    (tmp_path / "mistake.pdf").write_bytes(b"%PDF")
    with chromium.new_page(offline=True) as tab:
        tab.goto((tmp_path / "check.html").as_uri())
        tab.set_input_files("#files", [tmp_path / "key.txt", tmp_path / "mistake.pdf", RELEASED / "live-receipt.json"])
        expect(tab.locator('[data-verdict="failed"]')).to_contain_text("is not a record")

        tab.set_input_files("#files", RELEASED / "live-record.zip")

        for words in ("signed by the key that you gave", "is here, unchanged"):
            expect(tab.locator('[data-verdict="verified"]')).to_contain_text(words)


def test_a_year_clears_before_the_close_and_in_the_auctions_chain():
    late, astray = Forgery(CAPACITY), Forgery(CAPACITY)
    late.swap(late.find("year-cleared"), late.find("auction-closed"))
    astray.find("year-cleared")["chain"] = "elsewhere"

    for forgery, expected in ((late, "comes after the auction closed"), (astray, "does not belong in that chain")):
        with pytest.raises(RecordError, match=expected):
            verify(signed(forgery))


@pytest.mark.parametrize("prices", [{}, None])
def test_an_empty_raise_allows_no_new_prices(prices):
    def held_again(raised):
        forgery = Forgery(RECORD)
        opened, closed, exported = forgery.find("round-opened"), forgery.find("round-closed"), forgery.entries[-1]
        acts = [entry for entry in forgery.entries if entry["chain"] == "auction"][: closed["number"]]
        heads = exported["body"]["heads"] = copy.deepcopy(closed["body"]["heads"])
        kept = [each for each in forgery.entries if each["number"] <= heads.get(each["chain"], {"number": 0})["number"]]
        round_ = {key: opened["body"][key] for key in ("round", "round_id")}
        added = {
            "starting-prices-raised": round_ | {"prices": raised},
            "round-voided": round_,
            "round-opened": opened["body"] | {"round_id": "again", "prices": higher},
        }
        forgery.entries = [*kept, *acts, *(closed | {"kind": k, "body": body} for k, body in added.items()), exported]
        return signed(forgery)

    higher = dict.fromkeys(Forgery(RECORD).find("round-opened")["body"]["prices"], "99.00")
    assert verify(held_again(higher))
    with pytest.raises(RecordError, match=r"prices that were not recorded|names no prices"):
        verify(held_again(prices))


@pytest.mark.parametrize("name", ["live", "capacity"])
def test_the_command_warns_of_an_early_end_unless_it_is_a_trial(name, capsys):
    path = RELEASED / f"{name}-record.zip"
    assert main(["verify", str(path)]) == 0
    assert "did not always end at the announced deadline" in capsys.readouterr().out

    assert "none closed before" not in " ".join(page.verify({"record.zip": path.read_bytes()})["proved"])

    trial = Forgery(path.read_bytes())
    trial.manifest["trial"] = True
    assert verify(signed(trial)).warning == ""
