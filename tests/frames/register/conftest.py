from tests.tabular.conftest import read, refusal

__all__ = ["read", "refusal"]
