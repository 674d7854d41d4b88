"""The page as an analyst uses it: from disk, with no network."""

import io

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from pypdf import PdfReader

from documents.verifier.page import verifier_page
from downtick.cli import main
from tests.documents.record.forgery import Forgery
from tests.documents.verifier.test_records import RELEASED
from tests.support.verifiers import verify
from tests.support.world import signed_in

MARKUP = '<img src="x" onerror="document.title=1">\u202e'
DROP = """([name, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""


def test_the_command_and_the_site_give_the_same_page(tmp_path, capsys, world, client):
    assert main(["verifier", str(tmp_path / "check.html")]) == 0
    reply = client.get("/key/downtick-verifier.html")

    assert (tmp_path / "check.html").read_bytes() == reply.content == verifier_page()
    assert reply["Content-Disposition"].startswith("attachment")
    for body in (client.get("/"), client.get("/key/"), signed_in(world.commission).get(world.url("commission:record"))):
        assert 'href="/key/downtick-verifier.html"' in body.text


def test_the_command_overwrites_no_record_and_names_a_bad_place(tmp_path, capsys):
    (tmp_path / "record.zip").write_bytes(b"PK")
    for name, expected in {"record.zip": "`downtick verify` checks a record", "no/page.html": "No such file"}.items():
        assert main(["verifier", str(tmp_path / name)]) == 1
        assert expected in capsys.readouterr().err
    assert (tmp_path / "record.zip").read_bytes() == b"PK"


@pytest.fixture
def marked_up(clock):
    forgery = Forgery(clock.extract)
    forgery.manifest["company"] = MARKUP
    content = forgery.signed()
    assert verify(content)
    return content


@pytest.mark.browser
def test_from_choosing_files_to_the_printed_page(marked_up, tmp_path, visit):
    main(["verifier", str(tmp_path / "check.html")])
    page = visit(tmp_path.as_uri(), path=(tmp_path / "check.html").as_uri(), offline=True)
    requests = []
    page.on("request", requests.append)
    verified, failed = (page.locator(f'[data-verdict="{word}"]') for word in ("verified", "failed"))

    def printed():
        (sheet,) = PdfReader(io.BytesIO(page.pdf())).pages
        return sheet.extract_text()

    page.set_input_files("#files", RELEASED / "closed-record.zip")
    expect(verified).to_contain_text("is intact, and its result follows from its bids")
    expect(verified).to_contain_text("Whose key signed it")
    page.evaluate(DROP, ["receipt.json", list((RELEASED / "closed-receipt.json").read_bytes())])
    expect(verified).to_contain_text("is here, unchanged")
    page.get_by_text("I have the key's fingerprint").click()
    for fingerprint, verdict, words in [
        ("0" * 64, failed, "signed by another key"),
        (verified.locator("dt:text('Key fingerprint') + dd").inner_text(), verified, "signed by the key that you gave"),
    ]:
        page.locator("#fingerprint").fill(fingerprint)
        page.keyboard.press("Enter")
        expect(verdict).to_contain_text(words)
    assert Axe().run(page).violations_count == 0
    assert "$51.06" in printed() and "Choose" not in printed()
    page.get_by_label("Print the result too").uncheck()
    assert "51.06" not in printed() and "What it does not prove" in printed()
    page.locator("#fingerprint").fill("")

    page.set_input_files("#more", RELEASED / "live-receipt.json")
    expect(failed).to_contain_text("live-receipt.json: the receipt is for another auction.")
    page.get_by_label("Remove live-receipt.json").click()
    expect(verified).to_be_visible()

    with (tmp_path / "large.zip").open("wb") as file:
        file.truncate(1_000_000_000)
    page.set_input_files("#files", tmp_path / "large.zip")
    expect(failed).to_contain_text("large.zip: it is larger than the limit of 100 MB.")

    page.set_input_files("#files", {"name": "<b>.zip", "mimeType": "application/zip", "buffer": marked_up})
    expect(verified).to_contain_text(f"The extract of {MARKUP[:-1]}[U+202E] from")
    assert page.locator("img, b").count() == 0 and not requests
