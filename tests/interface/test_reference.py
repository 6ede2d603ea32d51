"""The manual's reference is made from the source, which must say enough for it."""

import griffe
import pytest

import tirage
from docs import make_reference


@pytest.fixture(scope="module")
def members():
    return make_reference.public_objects(make_reference.load_source())


def test_the_page_is_up_to_date():
    page = make_reference.PAGE.read_text(encoding="utf-8")
    assert page == make_reference.reference_page(), "run `make reference`"
    assert all(f"### {name}\n" in page for name in tirage.__all__)


def undocumented(function):
    sections = {section.kind.value: section.value for section in function.docstring.parsed}
    described = {argument.name for argument in sections.get("parameters", ())}
    missing = [argument.name for argument in function.parameters if argument.name not in described]
    if "returns" not in sections and str(function.returns) != "None":
        missing.append("its result")
    return missing


def test_each_public_function_covers_its_arguments_and_result(members):
    functions = [member for member in members if isinstance(member, griffe.Function)]
    assert len(functions) > 40
    assert {f.name: undocumented(f) for f in functions if undocumented(f)} == {}


def test_no_public_function_returns_an_untyped_dictionary(members):
    results = {member.name: str(getattr(member, "returns", "")) for member in members}
    assert [name for name, kind in results.items() if "Record" in kind or "Any" in kind] == []


def test_each_document_has_a_name_of_its_own(members):
    names = [document.name for document in make_reference.reachable_documents(members)]
    assert len(names) > 10
    assert sorted(set(names)) == names
