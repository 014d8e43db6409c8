import pytest

from silforge.engine import builder, search


@pytest.fixture(params=["as-given", "planned"])
def both_builders(request, monkeypatch):
    """Run a test on small circuits as they are usually built, and again as large ones are."""
    if request.param == "planned":
        monkeypatch.setattr(builder, "_SMALL_EVENTS", 0)
        monkeypatch.setattr(builder, "_SMALL_TABLES", {})
        monkeypatch.setattr(search, "_NODES_IN_PROCESS", 20_000)  # a small manager starts sooner
