"""Known ids that come back in another spelling."""

import random

import pytest

import tirage
from tests.support import groups, join, sizes, town
from tirage_pipeline.frames.respelling import respelt

KNOWN = {f"Rue-é {number:03}": size for number, size in enumerate(sizes(60), 1)}
NUMBERED = {str(number): size for number, size in enumerate(sizes(60), 1)}
SPELLINGS = {
    "prefix": lambda known: f"FR{known}",
    "suffix": lambda known: f"{known}_a",
    "both": lambda known: f"id:{known}/0",
    "case": str.upper,
    "accent": lambda known: known.replace("é", "e"),
    "other punctuation": lambda known: known.replace(" ", "."),
    "no punctuation": lambda known: known.replace("-", "").replace(" ", ""),
    "padding": lambda known: known.replace(" 0", " "),
    "prefix and punctuation": lambda known: "FR" + known.replace("-", "").lower(),
}


def rewritten(known, spell):
    return {spell(address_id): size for address_id, size in known.items()}


@pytest.mark.parametrize("spell", SPELLINGS.values(), ids=SPELLINGS)
@pytest.mark.parametrize("known_count", [60, 6000], ids=["all", "a few"])
def test_each_respelling_is_found_whichever_way_it_goes(spell, known_count):
    expected = {(spell(known), known) for known in KNOWN}
    assert set(respelt(rewritten(KNOWN, spell), KNOWN, known_count)) == expected
    assert {pair[::-1] for pair in respelt(KNOWN, rewritten(KNOWN, spell), known_count)} == expected


@pytest.mark.parametrize("template", ["{}.0", "01004{}", "{}01", "{:0>6}"])
def test_plain_numbers_that_all_gain_digits_are_respelt(template):
    assert len(respelt(rewritten(NUMBERED, template.format), NUMBERED, 60)) == 60


@pytest.mark.parametrize(
    ("arrivals", "gone"),
    [
        (["12-3"], ["1-23"]),
        (["117", "118", "119", "120", "121"], ["17", "18", "19", "20", "21"]),
        ([f"{number}{half}" for number in range(10, 20) for half in "AB"], range(10, 20)),
        (["12 bis"], ["12"]),
    ],
)
def test_ordinary_building_is_not_respelling(arrivals, gone):
    assert respelt(dict.fromkeys(arrivals, 1), dict.fromkeys(map(str, gone), 1), 100) == []


def test_years_of_churn_in_plain_numbering_raise_no_alarm():
    chance = random.Random(1)
    for _ in range(500):
        count = chance.choice([20, 95, 300, 990, 5000])
        gone = chance.sample(range(1, count), chance.randint(1, count // 10))
        arrivals = range(count, count + chance.randint(1, count // 5))
        as_ids = (dict.fromkeys(map(str, ids), 1) for ids in (arrivals, gone))
        assert respelt(*as_ids, count) == []


@pytest.mark.parametrize("code", ["01004", "FR-01004"], ids=["same code", "code respelt too"])
def test_an_import_of_respelt_ids_stops_until_they_are_accepted(sqlite_url, code):
    known = town("01004", sizes(50))
    other = town("01005", sizes(50))
    tirage.import_frame(join(known, other), db=sqlite_url)
    rows = join(known.assign(address_id="FR" + known["address_id"], municipality=code), other)
    with pytest.raises(tirage.InputError, match='"FR01004-0000" for "01004-0000"') as refusal:
        tirage.import_frame(rows, db=sqlite_url)
    assert "--accept-new-codes" in refusal.value.public
    assert "01004-0000" not in refusal.value.public
    frame = tirage.import_frame(rows, db=sqlite_url, accept_new_codes=True)
    assert (frame["frame_id"], frame["changes"]["added"]) == (2, 50)
    assert frame["changes"]["removed"] == (50 if code == "01004" else 0)
    assert "respelt" in frame["notes"][0]
    assert len(groups(sqlite_url, 2)) == 100
