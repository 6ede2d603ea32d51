"""Rows that are dwellings, filters, constants, and files with no header."""

import random
from pathlib import Path

import pytest

import tirage
from tests.tabular import forms
from tests.tabular.forms import HEADER, WRITERS, addresses, as_text, short

PER_DWELLING = {"per": "dwelling"}
FLATS = [[id_, code, 1] for id_, code, count in addresses() for _ in range(count)]
NAMES = {"headers": HEADER}


def test_rows_of_one_flat_are_refused_with_the_key_that_adds_them_up(read, refusal):
    text = as_text([HEADER, *FLATS])
    message = refusal(text)
    assert 'per = "dwelling" under [rows]' in message and "--skip-invalid" not in message
    result = read(text, rows=PER_DWELLING)
    assert result.short == short(addresses()) and result.register.rows_merged == 30
    assert 'per = "dwelling"' in read(text, skip_invalid=True).concerns


def test_units_with_a_use_and_no_count(read, refusal):
    shops = [[id_, code, "shop"] for id_, code, count in addresses() if count == 4]
    homes = [[id_, code, "Home"] for id_, code, count in addresses() for _ in range(min(count, 3))]
    text = as_text([["address_id", "municipality", "use"], *shops, *homes])
    assert 'per = "dwelling"' in refusal(text)
    result = read(text, rows=PER_DWELLING | {"where": {"use": "home"}})
    assert (len(result.rows), result.register.dwellings) == (20, 45)
    assert result.register.rows_filtered == 5 and '"shop" (5)' in result.notes


def test_a_count_that_is_left_unused_needs_attention(read):
    text = "address_id,municipality,nb_logements\na,1,12\n"
    assert '"nb_logements" looks like a count' in read(text, rows=PER_DWELLING).concerns


def test_a_filter_that_may_be_wrong_says_so(read, refusal):
    text = (
        'address_id,municipality,dwellings,use\na,1,2,home\nb,1,3,"home,shop"\nc,1,x,100%\nd,1,1,\n'
    )

    def where(*values):
        return {"where": {"use": list(values)}}

    assert '"*home*"' in read(text, rows=where("home")).concerns
    assert 'No row has "hom"' in read(text, rows=where("hom", "")).concerns
    wide = read(text, rows=where("*home*"))
    assert [row[0] for row in wide.short] == ["a", "b"] and not wide.concerns
    assert "leaves out all of its 4 rows" in refusal(text, rows=where("h_me*", 3))
    assert "as many cells" in refusal(text + "e,1,1,306,home\n", rows=where("home"))


@pytest.mark.parametrize(
    ("role", "values"),
    [("municipality", "12"), ("rotation_group", "12"), ("address_type", ["new", "other"])],
)
def test_the_rows_of_an_address_must_agree(read, refusal, tmp_path, role, values):
    header = ["address_id", role] + ([] if role == "municipality" else ["municipality"])
    for name, value in zip("ab", values, strict=True):
        rows = [["x", value, "1"][: len(header)], [name, value, "1"][: len(header)]]
        forms.write_csv(tmp_path / f"{name}.csv", [header, *rows])
    parts = [tmp_path / "a.csv", tmp_path / "b.csv"]
    message = refusal(parts, rows=PER_DWELLING)
    assert f"{role} must be the same in all the rows of an address" in message
    assert f'b.csv, line 2 repeats a.csv, line 2 with another {role}: "x"' in message
    result = read(parts, skip_invalid=True, rows=PER_DWELLING)
    assert [row[0] for row in result.short] == ["a", "b"]
    assert result.register.dwellings_set_aside == 2


@pytest.mark.parametrize("order", [1, -1])
def test_what_an_address_takes_from_its_rows(read, order):
    header = [*HEADER, "rotation_group", "district", "street", "number", "area"]
    rows = [
        ["a", "1", 2, None, None, "Rue B", "1", "0.1"],
        ["a", "1", 3, "4", "02", "Rue A", "9", "0.2"],
        ["a", "1", 0, None, "03", None, None, "70"],
    ]
    design = {"columns": {"keep": ["street", "number"]}, "sample": {"size": "area"}}
    result = read(as_text([header, *rows[::order]]), rows=PER_DWELLING, **design)
    (address,) = result.rows
    assert (address["dwellings"], address["rotation_group"], address["district"]) == (5, 4, "02")
    assert result.kept == [{"street": "Rue B", "number": "1", "area": "0.3"}]
    assert "The rows of 1 address differ" in result.notes


def test_a_sum_too_large_and_a_batch_with_no_valid_row(refusal):
    huge = as_text([HEADER, ["a", 1, 2**31 - 1], ["a", 1, 1]])
    assert "must add up to at most" in refusal(huge, rows=PER_DWELLING)
    assert "No row is valid" in refusal(as_text([HEADER, ["a", 1, -1]]), rows=PER_DWELLING)


def test_a_constant_stands_in_for_a_column(read, refusal):
    text = as_text([row[::2] for row in [HEADER, *addresses()]])
    assert "[constants]" in refusal(text)
    constants = {"municipality": "01004", "rotation_group": 2}
    result = read(text, constants=constants)
    assert result.short == short(addresses()) and result.rows[0]["rotation_group"] == 2
    assert "Take it out of [constants]" in refusal(as_text([HEADER, *FLATS]), constants=constants)
    message = refusal(text, constants=constants | {"rotation_group": 9})
    assert "rotation_group (under [constants]) must be" in message


def test_a_file_with_no_header(read, refusal, tmp_path):
    assert "--headers" in refusal(as_text(addresses()))
    for source in (
        as_text(addresses(), ";"),
        as_text([HEADER, *addresses()]),
        forms.write_xlsx(tmp_path / "r.xlsx", addresses()),
        forms.write_zip(tmp_path / "r.zip", {"a": as_text(addresses()), "README": "a,b,c"}),
    ):
        assert read(source, input=NAMES).short == short(addresses())
    renamed = read(as_text([["x", "x", ""], *addresses()]), input=NAMES | {"header_line": 1})
    assert renamed.short == short(addresses())
    assert 'line 1: "-8"' in refusal("a,1,-8\nb,1,2\n", input=NAMES)
    assert "3 headers are given, but line 1 has 2" in refusal("a,1\n", input=NAMES)


def test_fixed_widths(read, refusal):
    text = "".join(f"{id_}{code}{count:03}\r\n" for id_, code, count in addresses("é"))
    fixed = NAMES | {"widths": [3, 5, 3]}
    assert "--widths" in refusal(text) and "--widths" in refusal(text, input=NAMES)
    for encoding in ("utf-8", "cp1252", "utf-16"):
        assert read(f"{text}\r\n".encode(encoding), input=fixed).short == short(addresses("é"))
    for widths in ([3, 5, 2], [3, 5, 4]):
        assert "as long as the widths say" in refusal(text, input=NAMES | {"widths": widths})
    titled = "Title\n\naddress_id municipality dwellings\na          01004        12\n"
    assert read(titled, input={"widths": [11, 13, 9]}).short == [("a", "01004", 12)]


def test_the_flags_for_a_file_with_no_header(cli):
    Path("fixed.txt").write_text("a01004012\n")
    command = ("import", "fixed.txt", "--headers", ",".join(HEADER), "--widths")
    assert "one width for each header" in cli(*command, "1,5").err
    assert "whole numbers" in cli(*command, "1-5").err
    assert cli(*command, "1,5,3", "--json").json["dwellings"] == 12


STREETS = ["Rue de l'Église", "Allée B; fond", 'Le "Cœur", 2']
SPLIT_HEADER = ["address_id", "commune", "dwellings", "district", "street"]
SPLIT_DESIGN = {"columns": {"municipality": "commune", "keep": ["street"]}}


def whole_register():
    rng = random.Random(0)
    return [
        [
            f"{n:04}",
            rng.choice(["01004", "2A004"]),
            rng.choice([1, 1, 2, 3, 9]),
            f"0{n % 3}",
            street,
        ]
        for n, street in enumerate(STREETS * 15)
    ]


def split_at_random(rng, folder):
    """Into entrances or dwellings, among shops, over files of any format and order of columns."""
    has_counts = rng.random() < 0.5
    rows = []
    for address_id, municipality, left, district, street in whole_register():
        while left:
            count = rng.randint(1, left) if has_counts else 1
            rows.append([address_id, municipality, count, district, street, "home"])
            left -= count
        if rng.random() < 0.2:
            rows.append([address_id, "other", 1, "09", "Shop front", "shop"])
    rng.shuffle(rows)
    cuts = [0, *sorted(rng.sample(range(1, len(rows)), rng.randint(0, 4))), len(rows)]
    for number in range(len(cuts) - 1):
        columns = [index for index in rng.sample(range(6), 6) if has_counts or index != 2]
        some = [[*SPLIT_HEADER, "use"], *rows[cuts[number] : cuts[number + 1]]]
        table = [[row[index] for index in columns] for row in some]
        ending = rng.choice(list(WRITERS))
        layout = (rng.choice(",;\t"), rng.choice(["utf-8", "cp1252", "utf-16"]))
        WRITERS[ending](folder / f"{number}.{ending}", table, *(layout if ending == "csv" else ()))
    files = sorted(folder.iterdir())
    archive = forms.write_zip(folder.parent / "all.zip", {file.name: file for file in files})
    return rng.choice([folder, archive, files[::-1]]), len(rows)


@pytest.fixture(scope="module")
def whole_hash(tmp_path_factory):
    rows = forms.data_frame([SPLIT_HEADER, *whole_register()])
    store = tmp_path_factory.mktemp("whole") / "store.db"
    return tirage.import_frame(rows, SPLIT_DESIGN, db=store)["content_hash"]


@pytest.mark.parametrize("seed", range(20))
def test_any_split_into_dwellings_files_and_formats_gives_one_hash(whole_hash, tmp_path, seed):
    (tmp_path / "parts").mkdir()
    source, rows = split_at_random(random.Random(seed), tmp_path / "parts")
    design = SPLIT_DESIGN | {"rows": PER_DWELLING | {"where": {"use": ["home"]}}}
    frame = tirage.import_frame(source, design, db=tmp_path / "store.db", dry_run=True)
    assert frame["content_hash"] == whole_hash
    assert frame["addresses"] + frame["rows_merged"] + frame["rows_filtered"] == rows
    assert frame["rows_read"] == rows
