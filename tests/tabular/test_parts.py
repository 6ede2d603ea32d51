"""One register from several files, sheets, a folder, a zip or a partitioned dataset."""

import gzip
import os
import random
import re
import tempfile
import zipfile

import pyarrow as pa
import pyarrow.parquet
import pytest

from tests.tabular import forms
from tests.tabular.forms import HEADER, addresses, as_text, short, write_csv, write_zip
from tirage_pipeline.tabular import parts

AIN = [HEADER, *addresses("Allée ", "01004")]
AISNE = [HEADER, *addresses("Cité ", "02001")]
BOTH = short(AIN[1:] + AISNE[1:])


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "areas").mkdir()
    write_csv(tmp_path / "areas" / "01.csv", AIN)
    write_csv(tmp_path / "areas" / "02.csv", AISNE)
    return tmp_path / "areas"


def test_parts_may_differ_in_encoding_separator_and_order(read, folder):
    turned = [["Title"], ["DWELLINGS", "Municipality", "Address ID"], *(r[::-1] for r in AISNE[1:])]
    write_csv(folder / "02.csv", turned, ";", "cp1252")
    archive = write_zip(folder.parent / "all.zip", {path.name: path for path in folder.iterdir()})
    for source in (folder, sorted(folder.iterdir()), archive):
        result = read(source)
        assert result.short == BOTH
        assert "02.csv: Read as Windows-1252" in result.notes and not result.concerns


def test_a_named_code_page_leaves_the_parts_in_utf8_alone(read, folder):
    write_csv(folder / "02.csv", AISNE, encoding="cp850")
    assert read(folder, input={"encoding": "cp850"}).short == BOTH


def test_one_part_does_not_settle_the_decimal_mark_of_another_kind(refusal, folder):
    write_csv(folder / "01.csv", [HEADER, ["a", "1", "12.0"]])
    write_csv(folder / "02.csv", [HEADER, ["b", "2", "2.000"]], ";")
    assert 'areas/02.csv, line 2: "2.000" may mean 2000' in refusal(folder)


@pytest.mark.parametrize("write", [forms.write_xlsx, forms.write_xls, forms.write_ods])
def test_sheets_are_one_table_when_that_is_asked_for(read, refusal, tmp_path, write):
    path = write(tmp_path / "book", AIN, Notes=[["Made in May"]], empty=[], second=AISNE)
    assert "--all-sheets" in refusal(path)
    together = read(path, input={"all_sheets": True})
    assert together.short == BOTH and not together.concerns
    assert 'book (sheet "Notes")' in together.notes.partition("Passed over")[2]
    assert read(path, input={"sheet": ["first", "second"]}).short == BOTH
    assert "lacks columns" in refusal(path, input={"sheet": ["first", "Notes"]})
    assert "twice" in refusal(path, input={"sheet": ["first", "1"]})


def test_a_message_names_the_part_and_the_line(read, refusal, folder):
    forms.write_xlsx(folder / "03.xlsx", [HEADER, ["x", "03001", -8], AIN[3]])
    message = refusal(folder)
    assert 'areas/03.xlsx, row 2: "-8"' in message
    assert "areas/03.xlsx, row 3 repeats areas/01.csv, line 4" in message
    aside = list(read(folder, skip_invalid=True).aside.values())
    assert [row["part"] for row in aside] == ["areas/03.xlsx"] * 2
    assert aside[1]["reason"].endswith("also on areas/01.csv, line 4")


def test_files_of_one_name_are_told_apart_by_their_folders(refusal, folder):
    other = write_csv(folder.parent / "01.csv", [HEADER, ["x", "1", -8]])
    assert f"{other.as_posix()}, line 2" in refusal([folder / "01.csv", other])


def test_documents_are_passed_over_and_named(read, tmp_path):
    members = {
        "README.txt": "Columns: address_id, municipality, dwellings\n",
        "Lisez-moi.txt": "Données à jour\n".encode("mac-roman"),
        "doc/guide.pdf": "%PDF-",
        "dictionary.csv": "name,type,meaning\ndwellings,int,A count\n",
        "__MACOSX/._01.csv": b"\0\5\x16\7",
        "01.csv": as_text(AIN),
        "inner.zip": write_zip(tmp_path / "inner.zip", {"02.csv": as_text(AISNE)}),
    }
    result = read(write_zip(tmp_path / "all.zip", members))
    assert result.short == BOTH and not result.concerns
    passed_over = result.notes.partition("Passed over")[2]
    assert all(f"all.zip/{name}" in passed_over for name in list(members)[:4])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (as_text(addresses("C")), "03.csv lacks columns"),
        ("address_id,municipality\nc,3\n", 'has: "dwellings"'),
        (b"7z\xbc\xaf", "7-Zip"),
        (gzip.compress(as_text(AIN).encode())[:-20], "cut short"),
    ],
    ids=["no header", "a column short", "packed", "damaged"],
)
def test_what_may_be_a_part_is_never_passed_over(read, refusal, folder, content, words):
    (folder / "03.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert words in refusal(folder, skip_invalid=True) and "--parts" in refusal(folder)
    for patterns in (["0[12].csv"], ["!03.csv"]):
        assert read(folder, input={"parts": patterns}).short == BOTH


@pytest.mark.parametrize("content", ["", as_text([HEADER]), "code,name\n1,Ain\n"])
def test_an_empty_part_or_another_table_needs_attention(read, folder, content):
    (folder / "03.csv").write_text(content)
    result = read(folder)
    assert result.short == BOTH and "areas/03.csv" in result.concerns


def test_an_optional_column_may_be_in_some_parts_only(read, folder):
    write_csv(folder / "02.csv", [[*HEADER, "district"], ["z", "02001", 1, "0101"]])
    result = read(folder)
    assert [row["district"] for row in result.rows] == [None] * 20 + ["0101"]
    assert 'areas/01.csv: No column "district"' in result.notes


def test_a_partitioned_dataset_keeps_the_zeros_of_its_folders(read, tmp_path):
    rows = [*AIN[1:], *AISNE[1:], ["x", "St A/B", 1], ["y", None, 1]]
    table = pa.table(forms.data_frame([HEADER, *rows]))
    pyarrow.parquet.write_to_dataset(table, tmp_path / "set", partition_cols=["municipality"])
    (tmp_path / "set" / "_SUCCESS").touch()
    result = read(tmp_path / "set", skip_invalid=True)
    assert result.short == short(rows[:-1])
    assert [row["reason"] for row in result.aside.values()] == ["municipality must not be empty"]


def test_nothing_is_read_twice(read, refusal, folder):
    assert "given twice" in refusal([folder, folder / "01.csv"])
    write_csv(folder / "01 (copy).csv", AIN)
    assert "has the same addresses as" in refusal(folder) and "[rows]" not in refusal(folder)
    assert "has the same addresses as" in read(folder, rows={"per": "dwelling"}).concerns
    (folder / "loop").symlink_to(folder)
    assert "through a link" in refusal(folder)


def test_a_folder_with_no_table(refusal, tmp_path):
    assert "It is empty" in refusal(tmp_path)
    (tmp_path / "guide.pdf").touch()
    (tmp_path / "README.txt").write_text("The files are to follow.")
    assert re.search("no table.*README.txt", refusal(tmp_path)) and "guide.pdf" in refusal(tmp_path)


def test_one_file_may_be_a_pipe(read):
    reading, writing = os.pipe()
    os.write(writing, as_text(AIN).encode())
    os.close(writing)
    with os.fdopen(reading, "rb"):
        assert read([f"/dev/fd/{reading}"]).short == short(AIN[1:])


def test_the_paths_in_an_archive_are_never_written(read, tmp_path, monkeypatch):
    scratch = tmp_path / "a" / "scratch"
    scratch.mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.chdir(scratch)
    members = {
        "../up.gpkg": forms.write_geopackage(tmp_path / "g", AIN),
        f"{tmp_path}/absolute.xlsx": forms.write_xlsx(tmp_path / "x", AISNE),
    }
    archive = write_zip(tmp_path / "all.zip", members)
    before = set(tmp_path.rglob("*"))
    assert read(archive).short == BOTH
    assert set(tmp_path.rglob("*")) == before


def test_limits_hold_through_every_layer_of_an_archive(refusal, tmp_path, monkeypatch):
    blank = as_text(AIN) + (" " * 9999 + "\n") * 3000
    # Each is within the limit by itself.
    members = {"a.csv.gz": gzip.compress(blank.encode(), 1), "b.csv": blank}
    assert "200 times its packed size" in refusal(
        write_zip(tmp_path / "big.zip", members | {"c.csv": blank})
    )
    wide = write_zip(tmp_path / "wide.zip", {"a.csv": ",".join(HEADER) + ",x" * 10_000})
    assert "10,003 columns" in refusal(wide)

    archive = write_zip(tmp_path / "0.zip", {"a.csv": as_text(AIN)})
    for depth in range(1, 4):
        archive = write_zip(tmp_path / f"{depth}.zip", {"inner.zip": archive})
    assert "within too many others" in refusal(archive)
    monkeypatch.setattr(parts, "MAX_PARTS", 2)
    many = write_zip(tmp_path / "many.zip", dict.fromkeys("abc", ""))
    assert "more than the limit of 2 files" in refusal(many)


def test_a_member_that_is_damaged_or_locked(refusal, tmp_path):
    rng = random.Random(0)
    rows = [[rng.random(), "1", 1] for _ in range(500)]
    with zipfile.ZipFile(tmp_path / "r.zip", "w") as archive:
        archive.writestr("a.csv", as_text([HEADER, *rows]))
    content = bytearray((tmp_path / "r.zip").read_bytes())
    assert "is damaged" in refusal(bytes(content).replace(b",1,1\n", b",1,7\n", 1))
    content[content.index(b"PK\1\2") + 8] |= 1
    assert "packed with a password" in refusal(bytes(content))


def test_several_files_from_the_command_line(cli, folder):
    frame = cli("import", folder / "01.csv", folder / "02.csv", "--json").json
    assert (frame["addresses"], frame["dwellings"]) == (40, 100)
    book = forms.write_xlsx(folder / "book.xlsx", AIN, second=AISNE)
    for flags in (["--all-sheets"], ["--sheet", "first", "--sheet", "second"]):
        assert cli("import", book, *flags, "--json").json["content_hash"] == frame["content_hash"]
