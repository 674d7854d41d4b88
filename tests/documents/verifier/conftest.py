from tests.documents.record.conftest import capacity, clock  # noqa: F401
