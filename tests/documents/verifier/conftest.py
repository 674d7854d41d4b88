from tests.documents.record.conftest import clock  # noqa: F401
