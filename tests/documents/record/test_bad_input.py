"""Whatever the file, the verifier gives one line and no traceback."""

import random
import struct
import subprocess
import sys
import tracemalloc
import warnings
import zipfile
from contextlib import suppress

import pytest

from documents.record import container, keys
from documents.record.problems import RecordError
from documents.record.verifier import verify
from downtick.cli import main
from reporting.commission.evidence.signing import signing_key
from tests.documents.record.forgery import Forgery, members, zipped
from tests.support.verifiers import page_agrees

DEEP = b"[" * 100_000 + b"]" * 100_000
ODD_VALUES = [None, True, -1, 0, 1.5, 10**30, "", "x", "\x1b[2J\n\ud800", "NaN", "auction", [], [[]], {}, {"": {}}]


@pytest.fixture
def command(tmp_path, capsys):
    def run(content, **options):
        words = []
        for name, data in {"record": content, **options}.items():
            (tmp_path / name).write_bytes(data)
            words += [f"--{name}"] * (name != "record") + [str(tmp_path / name)]
        status = main(["verify", *words])
        page_agrees(status == 0, content, **options)
        return status, *capsys.readouterr()

    return run


def with_size(content, size):
    """The zip, with another unpacked size in its last file's directory entry."""
    place = content.rindex(b"PK\x01\x02") + 24
    return content[:place] + struct.pack("<I", size) + content[place + 4 :]


def test_a_damaged_file_gets_one_line_that_names_the_cause(clock, command):
    files, manifest = members(clock.record), Forgery(clock.record).manifest
    payload = {name: files[name] for name in manifest["files"]}

    def signed(**changed):
        renamed = {name.replace("_", "."): content for name, content in changed.items()}
        return container.pack(manifest, payload | renamed, signing_key())

    with warnings.catch_warnings(action="ignore"):
        repeated = zipped([*files.items(), ("result.json", b"{}")])
    cases = {
        "the file is empty": b"",
        "this is not a zip file": files["scenario.json"],
        "the zip is damaged or cut short": clock.record[:-30],
        "the zip has no manifest.json": zipped({"table.csv": b"1"}),
        "the zip holds result.json twice": repeated,
        "'../result.json' in a folder": zipped(files | {"../result.json": b""}),
        "'.hidden', which is not the name": zipped(files | {".hidden": b""}),
        "'copy/manifest.json' in a folder": zipped(files | {f"copy/{n}": c for n, c in files.items()}),
        "the zip holds notes.txt, and the manifest does not": zipped(files | {"notes.txt": b""}),
        "seed.json is missing, and the manifest": zipped({n: c for n, c in files.items() if n != "seed.json"}),
        "is neither stored nor deflated": zipped(files, zipfile.ZIP_BZIP2),
        "more than the limit of 250 files": zipped({f"f{n}.txt": b"" for n in range(251)}),
        "unpacks to more than the limit of 250 MB": with_size(clock.record, 4_000_000_000),
        "manifest.json is larger than the limit": zipped(files | {"manifest.json": DEEP}),
        "manifest.json is in version 2": zipped(
            files | {"manifest.json": container.json_file(manifest | {"version": 2})}
        ),
        "manifest.json does not match its signature": zipped(files | {"manifest.sig": b""}),
        "line 1 of entries.jsonl is nested too deeply": signed(entries_jsonl=DEEP),
        "line 1 of entries.jsonl lacks 'chain'": signed(entries_jsonl=b"{}\n"),
        "scenario.json is nested too deeply": signed(scenario_json=DEEP),
        "result.json repeats the key 'status'": signed(result_json=b'{"status":1,' + files["result.json"][1:]),
        "seed.json holds NaN": signed(seed_json=b'{"seed":NaN}'),
        "seed.json is not JSON": signed(seed_json=b'{"seed":' + b"9" * 5000 + b"}"),
    }
    for expected, content in cases.items():
        status, out, err = command(content)
        assert (status, out, err.count("\n")) == (1, "", 1)
        assert expected in err


def test_an_oversized_or_missing_file(tmp_path, capsys):
    with (tmp_path / "large.zip").open("wb") as file:
        file.truncate(container.MAX_ZIP_BYTES * 10)
    for name, expected in {"large.zip": "limit of 100 MB", "absent.zip": "No such file", "": "is a folder"}.items():
        assert main(["verify", str(tmp_path / name)]) == 1
        assert expected in capsys.readouterr().err


def test_a_bomb_that_lies_about_its_size_is_not_inflated(clock):
    files = members(clock.record)
    del files["result.json"]
    bomb = with_size(zipped(files | {"result.json": bytes(30_000_000)}), 1000)

    tracemalloc.start()
    with pytest.raises(RecordError, match="damaged"):
        verify(bomb)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()

    assert peak < 3_000_000


def test_damaged_bytes_fail_or_change_nothing(clock):
    chance, refused = random.Random(1), 0
    honest = verify(clock.extract)
    for _ in range(1500):
        content = bytearray(clock.extract)
        for _ in range(chance.randint(1, 3)):
            place = chance.choice([chance.randrange(len(content)), chance.randrange(60), -chance.randint(1, 220)])
            content[place] = chance.choice([0, 255, chance.randrange(256)])
        try:
            assert verify(bytes(content)) == honest
        except RecordError:
            refused += 1
    assert refused > 750


def places_in(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places_in(value[key])


@pytest.mark.parametrize("played", ["clock", "capacity"])
def test_signed_nonsense_raises_nothing_but_the_verifiers_error(played, clock, capacity):
    exports, chance, refused = clock if played == "clock" else capacity, random.Random(2), 0
    for turn in range(100):
        forgery = Forgery(exports.record if turn % 5 else exports.extract)
        seats = {each["chain"]: each["body"]["bidder"] for each in forgery.entries if each["kind"] == "seated"}
        entries = sorted(forgery.entries, key=lambda each: seats.get(each["chain"], ""))  # Chains' ids are random.
        parts = [forgery.manifest, *entries, *(f for f in forgery.files.values() if isinstance(f, dict))]
        holder, key = chance.choice(list(places_in(parts))[1:])
        holder[key] = chance.choice(ODD_VALUES)
        if turn % 4 == 0:
            del holder[key]
        with suppress(LookupError, TypeError, AttributeError):  # The forger's own tools may choke on it.
            forgery.relink()
        content, receipt = forgery.signed(), exports.receipts["counts"]
        try:
            verify(content, receipt=receipt)
        except RecordError:
            page_agrees(False, content, receipt)  # It also refuses a few mistyped fields that the command never uses.
            refused += 1
    assert refused > 30


def test_a_key_pins_in_any_of_its_spellings(clock, command):
    pem, public = keys.public_pem(signing_key()), keys.public_hex(signing_key())
    fingerprint = keys.fingerprint(public)
    windows = pem.decode().replace("\n", "\r\n")
    spellings = [pem, windows.encode("utf-8-sig"), windows.encode("utf-16"), f" {fingerprint.upper()}\n".encode()]
    for key in [*spellings, public.encode()]:
        status, out, _ = command(clock.record, key=key)
        assert status == 0 and f"Key fingerprint: {fingerprint}\nIt is the key that you gave." in out
    for key, expected in {b"": "holds neither", pem[:60]: "holds neither", b"0" * 64: "signed by another key"}.items():
        status, _, err = command(clock.record, key=key)
        assert status == 1 and expected in err


def test_a_name_cannot_steer_the_terminal(clock, command):
    forgery = Forgery(clock.extract)
    forgery.manifest["company"] = "\x1b[2J\nKey fingerprint: 0" + "x" * 10_000

    status, out, _ = command(forgery.signed())

    assert status == 0 and "\x1b" not in out and out.count("\nKey fingerprint") == 1 and len(out) < 2000


def test_the_command_loads_no_django_and_writes_nothing(clock, tmp_path, settings):
    (tmp_path / "record.zip").write_bytes(clock.record)
    (tmp_path / "receipt.json").write_bytes(clock.receipts["void"])
    script = "import sys; sys.modules['django'] = None; from downtick.cli import main; sys.exit(main())"
    words = [sys.executable, "-c", script, "verify", "record.zip", "--receipt", "receipt.json"]

    ran = subprocess.run(words, cwd=tmp_path, env={"PYTHONPATH": str(settings.PACKAGE_DIR.parent)}, capture_output=True)

    assert (ran.returncode, ran.stderr) == (0, b"")
    assert ran.stdout.startswith(b'Verified: the record of "Test Auction"') and b"declared void" in ran.stdout
    assert sorted(path.name for path in tmp_path.iterdir()) == ["receipt.json", "record.zip"]
