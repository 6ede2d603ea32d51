"""Registers that could be read wrongly without a word, and the advice that a refusal gives."""

import re
import tomllib

import pytest

from tests.tabular.forms import HEADER, addresses, as_text, short, write_csv
from tirage_pipeline.tabular.formats import opening
from tirage_schemas.errors import InputError

AIN = addresses("A", "01004")
AISNE = addresses("B", "02001")


@pytest.mark.parametrize(
    "rows",
    [
        [*AIN, *AISNE, ["Total", "Total", 100]],
        [*AIN, *AISNE, ["TOTAL GÉNÉRAL", None, 100]],
        [*AIN, *AISNE, [None, "Ensemble", 100]],
        [*AIN, *AISNE, [None, None, 100]],
        [*AIN, *AISNE, ["FR", "France", 100]],
        [["Total", "-", 100], *AIN, *AISNE],
        [*AIN, ["Total Ain", "01004", 50], *AISNE, ["Sous-total", "02001", 50], ["Sum", None, 100]],
        [*AIN[:9], *AISNE, *AIN[9:], ["Total 01004", "01004", 50], ["Aisne total", "02001", 50]],
    ],
    ids=range(8),
)
@pytest.mark.parametrize("block_bytes", [64, 2**20])
def test_totals_are_passed_over_with_a_note(read, monkeypatch, rows, block_bytes):
    monkeypatch.setattr(opening, "BLOCK_BYTES", block_bytes)
    result = read(as_text([HEADER, *rows]))
    assert result.short == short(AIN + AISNE) and result.register.rows_read == 40
    assert re.search(r"Passed over \d rows? of totals: line", result.notes)
    assert not result.concerns


def test_each_part_may_have_its_total_and_rows_may_be_dwellings(read, tmp_path):
    write_csv(tmp_path / "a.csv", [HEADER, *AIN, ["Total", None, 50]])
    write_csv(tmp_path / "b.csv", [HEADER, *AISNE, ["all", "Aisne", 50]])
    assert read(tmp_path).short == short(AIN + AISNE)
    units = "address_id,municipality\na,1\na,1\nTotal,Total\n"
    assert read(units, rows={"per": "dwelling"}).short == [("a", "1", 2)]


def test_a_total_that_does_not_add_up_shows_that_rows_are_missing(read):
    result = read(as_text([HEADER, *AIN, ["Total", "Total", 60]]))
    assert result.short == short(AIN) and "not the sum of its rows: line 22" in result.concerns


@pytest.mark.parametrize(
    ("row", "concern"),
    [
        (["Total Access", "01004", 7], ""),
        (["Z", "Somme-Vesle", 7], ""),
        (["Z", "Somme", 7], ""),
        (["Z", "01004", 50], "as many dwellings as all the rows above it"),
    ],
)
def test_an_address_that_is_like_a_total_stays(read, row, concern):
    result = read(as_text([HEADER, *AIN, row]))
    assert result.short == short([*AIN, row])
    assert concern in result.concerns and bool(concern) == bool(result.concerns)


@pytest.mark.parametrize("row", [["N/A", "01004", 2], ["Z", "NULL", 2], ["Z", "01004", 9999]])
def test_a_placeholder_needs_attention_and_either_remedy_works(read, row):
    text = as_text([HEADER, *AIN, row])
    role, unknown, real = re.search(r"write (\w+) = ({.*?}).*({.*?})", read(text).concerns).groups()
    kept = read(text, placeholders=tomllib.loads(f"{role} = {real}"))
    assert len(kept.rows) == 21 and not kept.concerns
    without = read(text, skip_invalid=True, placeholders=tomllib.loads(f"{role} = {unknown}"))
    assert without.short == short(AIN)


def test_99_dwellings_are_doubted_only_far_above_the_others(read):
    assert '"99" looks like' in read(as_text([HEADER, *AIN, ["Y", "1", 99]])).concerns
    assert not read(as_text([HEADER, *AIN, ["Y", "1", 99], ["Z", "1", 80]])).concerns


def test_the_design_says_what_a_dash_means(read, refusal):
    text = as_text([HEADER, *AIN, ["X", "1", "-"], ["Y", "1", "N.C."], ["Z", "1", None]])
    assert 'dwellings = { "-" = 0 }' in refusal(text)
    result = read(text, placeholders={"dwellings": {"-": 0, "n.c.": 2, "": 1}})
    assert result.short[20:] == [("X", "1", 0), ("Y", "1", 2), ("Z", "1", 1)]
    assert 'In dwellings, "-" was read as "0" in 1 row' in result.notes


@pytest.mark.parametrize(
    ("opening", "closing"),
    [((3, 2), (13, 2)), ((3, 2), (4, 2)), ((3, 0), (13, 2)), ((0, 2), (19, 3))],
)
def test_two_stray_quotes_cannot_swallow_rows(read, refusal, opening, closing):
    rows = [[id_, code, "Rue Haute", str(count)] for id_, code, count in AIN]
    rows[opening[0]][opening[1]] = '"' + rows[opening[0]][opening[1]]
    rows[closing[0]][closing[1]] += '"'
    text = "address_id,municipality,name,dwellings\n" + "\n".join(map(",".join, rows))
    message = refusal(text, skip_invalid=True)
    assert f"line {opening[0] + 2}: " in message and f"closes on line {closing[0] + 2}" in message
    assert read(text, skip_invalid=True, input={"quotes": "plain"}).register.rows_read == 20


def test_a_cell_of_several_lines_is_still_one_cell(read):
    header = "address_id,municipality,dwellings,note\n"
    prose = read(header + 'a1,01004,2,"Gate\nleft, then up, ring, wait"\n')
    assert len(prose.rows) == 1 and "looks like whole rows" in prose.notes
    like_rows = header + 'a1,01004,2,"Was:\na0,01004,2,old"\n'
    assert len(read(like_rows, input={"quotes": "trusted"}).rows) == 1


def test_skipping_is_advised_only_where_it_costs_little(read, refusal):
    fifty = [[f"A{number}", "01004", 2] for number in range(50)]
    heavy = as_text([HEADER, *fifty, ["P", "01004", 120], ["P", "01004", 80]])
    assert "They hold 200 of 300 dwellings (66.7%)" in refusal(heavy)
    assert "or pass --skip-invalid" not in refusal(heavy)
    result = read(heavy, skip_invalid=True)
    assert result.register.dwellings_set_aside_by_municipality == {"01004": 200}
    assert "200 of 300 dwellings" in result.concerns

    light = as_text([HEADER, *fifty, [None, "01004", 1]])
    assert "1 of 101 dwellings (0.99%).\nMend them, or pass --skip-invalid" in refusal(light)
    assert not read(light, skip_invalid=True).concerns
    one_village = light.replace(",01004,1", ",01005,1")
    assert "lost in 01005" in read(one_village, skip_invalid=True).concerns


@pytest.mark.parametrize(
    ("headers", "hint"),
    [
        ("lat,lon,wellingtons_sold", 'If each row is one dwelling, set per = "dwelling"'),
        ("lat,Nb logements", 'It may be "Nb logements".'),
        ("logement_id,surface_logement", "If each row is one dwelling"),
        ("dwelings", 'The nearest is "dwelings".'),
    ],
)
def test_a_hint_is_a_near_spelling_or_a_known_name(refusal, headers, hint):
    assert f'"dwellings" is missing. {hint}' in refusal(f"address_id,municipality,{headers}\n")


@pytest.mark.parametrize(
    "content",
    [
        as_text([HEADER, *AIN, ["SECRET", "1", 1], ["SECRET", "1", 2], ["z", "1", "SECRET"]]),
        "SECRET,01004,1\n",
        as_text([HEADER, ["SECRET é", "1", 1]]).encode("cp850"),
    ],
    ids=["rows", "no header", "encoding"],
)
def test_the_public_text_of_a_refusal_has_no_cell(read, content):
    content = content.replace(b"T ", b"T") if isinstance(content, bytes) else content
    with pytest.raises(InputError) as refused:
        read(content)
    assert "SECRET" in str(refused.value) and "SECRET" not in refused.value.public
