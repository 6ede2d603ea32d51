import pytest

from tirage_schemas import passwords
from tirage_schemas.passwords import conceal, reveal, scrub


@pytest.fixture(autouse=True)
def nothing_remembered(monkeypatch):
    monkeypatch.setattr(passwords, "_full_urls", {})


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://ana:s3cret@db/census",
        "postgresql://ana:a@s3cret/x@db/census",
        "postgresql://ana@db/census?sslmode=require&password=s3cret",
        "mssql+pyodbc:///?odbc_connect=UID%3Dana%3BPWD%3Ds3cret",
    ],
)
def test_a_password_is_masked_and_comes_back(url):
    masked = conceal(url)
    assert "s3cret" not in masked + scrub(f"could not connect to {url}")
    assert reveal(masked) == url


@pytest.mark.parametrize("url", ["postgresql://ana@db:5432/census", "sqlite:////data/a@b:c.db"])
def test_a_url_without_a_password_is_left_alone(url):
    assert conceal(url) == url


def test_another_process_finds_the_password_in_its_environment(monkeypatch):
    assert reveal("postgresql://ana:***@db/census") == "postgresql://ana@db/census"
    monkeypatch.setenv("TIRAGE_DB", "postgresql://ana:s3cret@db/census")
    assert reveal("postgresql://ana:***@db/census") == "postgresql://ana:s3cret@db/census"
