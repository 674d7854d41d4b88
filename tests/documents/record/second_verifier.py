"""A verifier that follows docs/record.md, but for times and the order of acts. It shares only the replay with ours."""

import hashlib
import io
import json
import zipfile
from collections import defaultdict
from decimal import Decimal

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from clearing.replay import replay


def sha(content):
    return hashlib.sha256(content).hexdigest()


def canonical(value):
    return json.dumps(value, sort_keys=True, separators=(",", ":")).encode()


def check(content, receipt=None):
    """The key's fingerprint, or an exception."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    manifest = json.loads(archive.read("manifest.json"))
    key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(manifest["key"]))
    key.verify(archive.read("manifest.sig"), archive.read("manifest.json"))
    assert manifest["version"] == 1
    files = {name: archive.read(name) for name in archive.namelist() if not name.startswith("manifest.")}
    assert {name: sha(file) for name, file in files.items()} == manifest["files"]

    hashes, kinds = defaultdict(lambda: ["0" * 64]), defaultdict(list)
    for line in files["entries.jsonl"].split(b"\n")[:-1]:
        entry = json.loads(line)
        chain = hashes[entry["chain"]]
        assert (entry["auction"], entry["number"], entry["previous"]) == (manifest["auction"], len(chain), chain[-1])
        chain.append(sha(line))
        kinds[entry["kind"]].append({"entry": entry, **entry["body"]})
    if receipt:
        signed = json.loads(receipt)
        key.verify(bytes.fromhex(signed.pop("signature")), canonical(signed))
        assert hashes[signed["entry"]["chain"]][signed["entry"]["number"]] == sha(canonical(signed["entry"]))
    if manifest["type"] == "downtick-extract":
        assert list(hashes) == [manifest["chain"]]
    else:
        check_record(manifest, files, hashes, kinds)
    return sha(bytes.fromhex(manifest["key"]))


def check_record(manifest, files, hashes, kinds):
    for tie in (act for acts in kinds.values() for act in acts if "heads" in act and not manifest["sealed"]):
        assert all(hashes[chain][head["number"]] == head["hash"] for chain, head in tie["heads"].items())
    export = kinds["record-exported"][-1]
    assert export["entry"]["number"] == len(hashes.pop("auction")) - 1
    assert all(export["heads"][name]["hash"] == chain[-1] for name, chain in hashes.items())
    for opened in kinds["auction-opened"]:
        assert kinds["key-published"][0]["key"] == manifest["key"]
        assert opened["rulebook_sha256"] == sha(files["rulebook.toml"])
    for closed in kinds["auction-closed"]:
        seed = json.loads(files["seed.json"])["seed"]
        ids = [[each["id"] for each in group] for group in (opened["seats"], opened.get("setup", opened)["products"])]
        assert sha(canonical(["downtick-lottery-1", seed, *ids])) == opened["commitment"]
        if opened["format"] == "capacity":
            check_capacity(files, kinds, opened["products"], closed)
        elif opened["format"] == "sealed-bid":
            check_rfp(files, kinds, {**opened["setup"], "seed": seed, "windows": []}, closed)
        else:
            check_clock(files, kinds, {**opened["setup"], "seed": seed, "rounds": []}, closed)


def replayed(files, scenario, suffix=""):
    assert json.loads(files[f"scenario{suffix}.json"]) == scenario
    result = replay(scenario)
    assert result["status"] == "closed" and json.loads(files[f"result{suffix}.json"]) == result
    return result


def check_clock(files, kinds, scenario, closed):
    def about(round_, kind):
        return [act for act in kinds[kind] if act["round_id"] == round_["round_id"]]

    published = []
    for round_ in (each for each in kinds["round-opened"] if not about(each, "round-voided")):
        heads, confirmed = about(round_, "round-closed")[0]["heads"], about(round_, "bid-confirmed")
        assert all(bid["entry"]["number"] <= heads[bid["entry"]["chain"]]["number"] for bid in confirmed)
        bids = {bid["bidder"]: bid["bid"] for bid in confirmed}
        cut = {product: target for act in about(round_, "volume-cut") for product, target in act["targets"].items()}
        if round_["sealed"]:
            scenario["sealed"] = bids
        else:
            scenario["rounds"].append({"prices": round_["prices"], "bids": bids} | ({"targets": cut} if cut else {}))
            published.append(about(round_, "round-published")[0]["result"])
    result = replayed(files, scenario)
    assert (result["rounds"], result["awards"], result["unfilled"]) == (published, closed["awards"], closed["unfilled"])


def check_rfp(files, kinds, scenario, closed):
    wanted = {product["id"]: product["target"] for product in scenario["products"]}
    windows = zip(kinds["window-opened"], kinds["window-closed"], kinds["window-cleared"], strict=True)
    for opened, ended, cleared in windows:
        assert opened["wanted"] == wanted
        confirmed = [bid for bid in kinds["sealed-bid-confirmed"] if bid["window"] == opened["window"]]
        assert all(bid["entry"]["number"] <= ended["heads"][bid["entry"]["chain"]]["number"] for bid in confirmed)
        scenario["windows"].append({"bids": {bid["bidder"]: bid["offers"] for bid in confirmed}})
        so_far = replay(scenario | {"supplemental": scenario["supplemental"] and opened["window"] == 2})
        assert (cleared["result"]["awards"], cleared["result"]["unfilled"]) == (so_far["awards"], so_far["unfilled"])
        wanted = so_far["unfilled"]
    result = replayed(files, scenario)
    assert (result["awards"], result["unfilled"]) == (closed["awards"], closed["unfilled"])


def check_capacity(files, kinds, years, closed):
    verdicts = sorted(kinds["package-rejected"] + kinds["package-accepted"], key=lambda act: act["entry"]["number"])
    verdict = {act["bidder"]: act["entry"]["kind"] for act in verdicts}
    owners = kinds["affiliates-set"][-1]["owners"] if kinds["affiliates-set"] else {}
    awards = []
    for terms in map(dict, years):
        year, uuid = terms.pop("id"), terms.pop("uuid")
        if terms.get("mitigation") == "cost":
            del terms["mitigation"]
        for factor in ("relevant_factor", "cap_factor"):
            short = f"{Decimal(terms[factor]):.1f}"
            terms[factor] = short if Decimal(short) == Decimal(terms[factor]) else terms[factor]
        acts = defaultdict(list, {kind: [a for a in each if a.get("product") == year] for kind, each in kinds.items()})
        costs = [act for act in kinds["cost-agreed"] + kinds["cost-lapsed"] if act["product_uuid"] == uuid]
        acts["costs"] = sorted(costs, key=lambda act: act["entry"]["number"])
        lots = {act["bidder"]: act["lots"] for act in acts["offer-confirmed"] if not act["revises"]}
        offers = [
            {
                "id": f"{bidder}/{lot['name']}",
                "seller": owners.get(bidder, bidder),
                "type": lot["type"],
                "blocks": found,
            }
            for bidder in sorted(lots)
            for lot in lots[bidder]
            if verdict.get(bidder) != "package-rejected" and (found := blocks_of(lot, acts))
        ]
        counting = {
            lot["resource"] for b in lots for lot in lots[b] if f"{b}/{lot['name']}" in [o["id"] for o in offers]
        }
        last = {act["finding"]: act for act in acts["offer-ruled"] if act["resource"] in counting}.values()
        if replacements := [Decimal(act["price"]) for act in last if act["outcome"] == "replace"]:
            terms["replacement_price"] = f"{max(replacements):.2f}"
        result = replayed(files, {"format": "capacity", **terms, "offers": offers}, f"-{year}" if years[1:] else "")
        assert [act["result"] for act in acts["year-cleared"]] == [result]
        assert closed["unfilled"][year] == result["unfilled"]
        for won in result["awards"]:
            del won["seller"]
            bidder = won["offer"].split("/")[0]
            awards.append({**won, "product": year, "bidder": bidder, "price": result["price"]})
    assert sorted(map(canonical, awards)) == sorted(map(canonical, closed["awards"]))


def blocks_of(lot, acts):
    resource = lot["resource"]
    revisions = [a["lots"][0] for a in acts["offer-confirmed"] if a["revises"] and a["lots"][0]["resource"] == resource]
    rulings = {act["finding"]: act for act in acts["offer-ruled"] if act["resource"] == resource}.values()
    blocks = (lot if any(r.get("voids_revision") for r in rulings) else [lot, *revisions][-1])["blocks"]
    highest = max(Decimal(block["price"]) for block in blocks)
    if any(r["outcome"] == "remove" or (r["outcome"] == "revise" and Decimal(r["price"]) < highest) for r in rulings):
        return []
    floor = max([Decimal(0), *(Decimal(r["price"]) for r in rulings if r["outcome"] == "raise")])
    agreed = [0, *(Decimal(act.get("cost", 0)) for act in acts["costs"] if act["resource"] == resource)][-1]
    cost = {"cost": f"{max(agreed, floor):.2f}"} if lot["type"] == "existing-generation" else {}
    return [{"mw": block["mw"], "price": f"{max(Decimal(block['price']), floor):.2f}", **cost} for block in blocks]
