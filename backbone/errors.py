class DomainError(Exception):
    """A refusal, with a sentence for the user, the name of the rule, and the form field that it belongs beside."""

    def __init__(self, sentence: str, *, rule: str = "refused", field: str | None = None) -> None:
        super().__init__(sentence)
        self.sentence = sentence
        self.rule = rule
        self.field = field


def require_reason(reason: str) -> str:
    if not reason.strip():
        raise DomainError("Give a reason. It goes on the record.", rule="reason", field="reason")
    return reason.strip()
