"""A record opened for editing by somebody who holds the signing key."""

import hashlib
import io
import json
import zipfile

from clearing.replay import replay
from documents.record import container
from documents.record.chain import AUCTION_CHAIN, GENESIS, canonical, digest
from reporting.commission.evidence.signing import signing_key


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, content in files.items() if isinstance(files, dict) else files:
            archive.writestr(name, content)
    return packed.getvalue()


class Forgery:
    def __init__(self, content):
        self.original = members(content)
        self.files = {name: json.loads(raw) if name.endswith(".json") else raw for name, raw in self.original.items()}
        self.manifest = self.files.pop("manifest.json")
        self.entries = [json.loads(line) for line in self.files.pop("entries.jsonl").splitlines()]
        del self.files["manifest.sig"]

    def names(self):
        return set(self.manifest["files"])

    def text(self):
        return b"\n".join(self.original.values()).decode(errors="replace")

    def find(self, kind, **body):
        return next(e for e in self.entries if e["kind"] == kind and body.items() <= e["body"].items())

    def confirmed(self, confirmation):
        return next(entry for entry in self.entries if entry["body"].get("confirmation") == confirmation)

    def swap(self, one, other):
        first, second = self.entries.index(one), self.entries.index(other)
        self.entries[first], self.entries[second] = other, one

    def relink(self, heads=True):
        """Number and hash every chain afresh. Each tie keeps as many of a chain's places as are left under it."""
        chains = {}
        for entry in self.entries:
            chains.setdefault(entry["chain"], []).append(entry)
        old = {name: [entry["number"] for entry in chain] for name, chain in chains.items()}
        for name in sorted(chains, key=lambda name: name == AUCTION_CHAIN):
            previous = GENESIS
            for number, entry in enumerate(chains[name], 1):
                for tied, head in entry["body"].get("heads", {}).items() if heads else ():
                    head["number"] = sum(each <= head["number"] for each in old[tied])
                    head["hash"] = digest(canonical(chains[tied][head["number"] - 1]))
                entry.update(number=number, previous=previous)
                previous = digest(canonical(entry))
        return self

    def recalculate(self):
        """Make result.json, the published results and the awards agree with scenario.json."""
        result = self.files["result.json"] = replay(self.files["scenario.json"])
        void = {entry["body"]["round_id"] for entry in self.entries if entry["kind"] == "round-voided"}
        for entry in self.entries:
            if entry["kind"] == "round-published" and entry["body"]["round_id"] not in void:
                entry["body"]["result"] = result["rounds"][entry["body"]["round"] - 1]
        self.find("auction-closed")["body"].update(awards=result["awards"], unfilled=result["unfilled"])
        return self

    def contents(self):
        files = {
            name: data if isinstance(data, bytes) else container.json_file(data) for name, data in self.files.items()
        }
        return {"entries.jsonl": b"".join(map(container.json_file, self.entries))} | files

    def unsigned(self, hashes=False):
        """Under the old signature, with the manifest as it was or with its hashes brought up to date."""
        files = self.contents()
        listed = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
        manifest = container.json_file(self.manifest | ({"files": listed} if hashes else {}))
        return zipped({"manifest.json": manifest, "manifest.sig": self.original["manifest.sig"], **files})

    def signed(self, key=None):
        return container.pack(self.manifest, self.contents(), key or signing_key())
