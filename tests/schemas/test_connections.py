import pytest

from tirage_schemas import connections
from tirage_schemas.connections import conceal, for_driver, password_hint, reveal, scrub


@pytest.fixture(autouse=True)
def nothing_remembered(monkeypatch):
    monkeypatch.setattr(connections, "_full_urls", {})


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://ana:s3cret@db/census",
        "postgresql://ana:a@s3cret/x@db/census",
        "postgresql://ana@db/census?sslmode=require&password=s3cret",
        "oracle+oracledb://ana/s3cret@db",
        "mssql+pyodbc:///?odbc_connect=UID%3Dana%3BPWD%3Ds3cret",
    ],
)
def test_a_password_is_masked_and_comes_back(url):
    masked = conceal(url)
    assert "s3cret" not in masked + scrub(f"could not connect to {url}")
    assert reveal(masked) == url


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://ana@db:5432/census",
        "postgresql://db/census?user=ana@office",
        "sqlite:////data/a@b:c.db",
    ],
)
def test_a_url_without_a_password_is_left_alone(url):
    assert conceal(url) == url


def test_another_process_finds_the_password_in_its_environment(monkeypatch):
    assert reveal("postgresql://ana:***@db/census") == "postgresql://ana@db/census"
    monkeypatch.setenv("TIRAGE_DB", "postgresql://ana:s3cret@db/census")
    assert reveal("postgresql://ana:***@db/census") == "postgresql://ana:s3cret@db/census"


def test_an_at_sign_in_a_password_is_escaped_or_explained():
    plain = conceal("postgresql://ana:a@b@c@db/census")
    assert for_driver(plain) == "postgresql://ana:a%40b%40c@db/census"
    assert password_hint(plain) == ""
    assert "%40" in password_hint(conceal("postgresql://eve:a@b/c@db/census"))
    assert "colon" in password_hint(conceal("oracle+oracledb://ana/s3cret@db"))
    in_option = "postgresql://ana:s3cret@db/census?application_name=a@b"
    assert for_driver(conceal(in_option)) == in_option
