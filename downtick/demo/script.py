"""What a demo remembers beside its database, so that it can carry on after a stop."""

import json
from dataclasses import asdict, dataclass

from django.conf import settings

SCRIPT_FILE = "demo.json"


@dataclass
class Script:
    rulebook: str
    seed: int
    auction_id: str
    cost_seed: str
    autopilot: bool = False  # Whether a robot bids for the visitor too.

    @property
    def lottery_seed(self) -> str:
        return f"demo-{self.seed}"

    @classmethod
    def load(cls) -> "Script | None":
        text = (settings.DATA_DIR / SCRIPT_FILE).read_text()
        return cls(**json.loads(text)) if text else None

    def save(self) -> None:
        draft = settings.DATA_DIR / f"{SCRIPT_FILE}.new"
        draft.write_text(json.dumps(asdict(self)))
        draft.replace(settings.DATA_DIR / SCRIPT_FILE)
