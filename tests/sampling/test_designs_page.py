import doctest
from pathlib import Path


def test_the_examples_of_the_page_on_designs_run():
    page = Path(__file__).parents[2] / "docs" / "designs.md"
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 10
    assert not outcome.failed
