import pytest

from tirage_sampling import arrays


def test_a_containers_limit_counts_as_the_machines_memory(tmp_path, monkeypatch):
    limit = tmp_path / "memory.max"
    monkeypatch.setattr(arrays, "_CONTAINER_LIMIT", limit)
    monkeypatch.setattr(arrays, "_usable_bytes", arrays._usable_bytes.__wrapped__)
    limit.write_text("max\n")
    arrays.require_matrix(1000, "Ask for less.")
    limit.write_text("10000000\n")
    with pytest.raises(ValueError, match=r"1,000 × 1,000.*Ask for less"):
        arrays.require_matrix(1000, "Ask for less.")
