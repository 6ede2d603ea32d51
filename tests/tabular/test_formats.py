"""Formats other than CSV and .xlsx, and files that are no table."""

import bz2
import io
import lzma
import pickle
import random
import sys
import tarfile
from datetime import datetime

import pandas as pd
import pytest

from tests.tabular import forms
from tests.tabular.forms import HEADER, WRITERS, addresses, as_text, read_columns, short
from tirage_pipeline.tabular.columns import Column, ColumnReader
from tirage_pipeline.tabular.formats import dbase, statistics
from tirage_pipeline.tabular.sources import open_source

# dBase has room for ten letters.
TABLE = [["address_id", "commune", "dwellings"], ["Cœur é", "2A004", 0], *addresses()]
COLUMNS = {"municipality": "commune"}
BINARY = [ending for ending in WRITERS if ending != "csv"]


@pytest.mark.parametrize("ending", WRITERS)
def test_each_format_is_told_by_its_content_on_disk_and_in_a_zip(read, tmp_path, ending):
    path = WRITERS[ending](tmp_path / "50% of?it#.data", TABLE)
    assert read(path, columns=COLUMNS).short == short(TABLE[1:])
    archive = forms.write_zip(tmp_path / "register.zip", {f"in/register.{ending}": path})
    assert read(archive, columns=COLUMNS).short == short(TABLE[1:])


@pytest.mark.parametrize("ending", BINARY)
def test_a_file_that_was_cut_short_is_refused(refusal, tmp_path, ending):
    rows = [[f"{number:05}", "01004", number] for number in range(600)]
    path = WRITERS[ending](tmp_path / "register", [TABLE[0], *rows])
    content = path.read_bytes()
    assert "register.csv" in refusal(content[: len(content) * 2 // 3 + 1], columns=COLUMNS)


@pytest.mark.parametrize("ending", ["dbf", "dta", "sav", "xpt"])
@pytest.mark.parametrize("rows_a_chunk", [7, 8])
def test_chunks_join_up(read, tmp_path, monkeypatch, ending, rows_a_chunk):
    monkeypatch.setattr(dbase, "_CHUNK_ROWS", rows_a_chunk)
    monkeypatch.setattr(statistics, "_CHUNK_CELLS", 3 * rows_a_chunk)
    path = WRITERS[ending](tmp_path / "register", TABLE)
    assert read(path, columns=COLUMNS).short == short(TABLE[1:])


def test_an_spss_portable_file(read, tmp_path):
    path = forms.write_spss_portable(tmp_path / "r.por", [["ID", "COM", "N"], *addresses()])
    columns = {"address_id": "id", "municipality": "com", "dwellings": "n"}
    assert read(path, columns=columns).short == short(addresses())


SHOWN_PADDED = (
    '<table:table-cell office:value-type="float" office:value="1004">'
    "<text:p>01004</text:p></table:table-cell>"
)


@pytest.mark.parametrize(
    ("write", "code", "more"),
    [
        (forms.write_xls, 1004, {"formats": ["General", "00000"]}),
        (forms.write_ods, SHOWN_PADDED, {}),
        (forms.write_stata, 1004, {"variable_format": {"municipality": "%05.0f"}}),
        (forms.write_spss, 1004, {"variable_format": {"municipality": "N5"}}),
        (forms.write_sas_transport, 1004, {"variable_format": {"municipality": "Z5."}}),
    ],
    ids=["xls", "ods", "dta", "sav", "xpt"],
)
def test_a_numeric_code_keeps_the_zeros_that_it_is_shown_with(read, tmp_path, write, code, more):
    path = write(tmp_path / "register", [HEADER, ["a", code, 2]], **more)
    assert read(path).short == [("a", "01004", 2)]


def test_dates_and_truth_in_an_old_workbook(read, tmp_path):
    table = [["day", "lift", *HEADER], [datetime(2024, 3, 1), True, "a", "1", 2]]
    path = forms.write_xls(tmp_path / "r.xls", table, formats=["DD/MM/YYYY"])
    kept = read(path, columns={"keep": ["day", "lift"]}).kept
    assert kept == [{"day": "2024-03-01", "lift": "true"}]


def test_what_opendocument_writes_once_for_many(read, refusal, tmp_path):
    twice = SHOWN_PADDED.replace("cell ", 'cell table:number-columns-repeated="2" ', 1)
    spaced = (
        '<table:table-cell office:value-type="string"><office:annotation><text:p>Check</text:p>'
        '</office:annotation><text:p>a<text:s text:c="2"/><text:span>b</text:span></text:p>'
        "</table:table-cell>"
    )
    gap = (
        '<table:table-row table:number-rows-repeated="1000000">'
        '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
    )
    table = [HEADER, [twice, 3], gap, [spaced, "1", 2]]
    path = forms.write_ods(tmp_path / "r.ods", table, hidden=[HEADER, ["z", "1", 1]])
    assert read(path).short == [("01004", "01004", 3), ("a  b", "1", 2)]
    assert "row 1,000,004" in refusal(forms.write_ods(path, [*table, ["c", "1", -8]]))
    formula = '<table:table-cell table:formula="of:=1+1"/>'
    assert "C2 has never been" in refusal(forms.write_ods(path, [HEADER, ["a", "1", formula]]))


def test_the_code_page_of_a_dbase_table(read, refusal, tmp_path):
    table = [TABLE[0], ["Allée", "1", 2]]
    guessed = read(forms.write_dbase(tmp_path / "r.dbf", table, "cp1252"), columns=COLUMNS)
    assert guessed.short == [("Allée", "1", 2)] and "Windows-1252" in guessed.notes
    path = forms.write_dbase(tmp_path / "r.dbf", table, "cp850")
    assert "--encoding" in refusal(path, columns=COLUMNS)
    assert read(path, columns=COLUMNS, input={"encoding": "cp850"}).short == guessed.short
    members = {"r.dbf": path, "r.cpg": "850", "r.shp": b"\0\0\x27\x0a", "r.prj": "GEOGCS"}
    assert (
        read(forms.write_zip(tmp_path / "r.zip", members), columns=COLUMNS).short == guessed.short
    )


def test_a_deleted_dbase_record_is_not_read(read, tmp_path):
    content = forms.write_dbase(tmp_path / "r.dbf", [TABLE[0], *addresses()]).read_bytes()
    assert read(content.replace(b" A00", b"*A00"), columns=COLUMNS).short == short(addresses()[1:])


def test_the_layer_of_a_geopackage_is_found_as_a_sheet_is(read, refusal, tmp_path):
    layers = {"roads": [["name"], ["x"]], "second": [HEADER, *addresses("B")]}
    path = forms.write_geopackage(tmp_path / "r.gpkg", [HEADER, *addresses()], **layers)
    assert 'several layers with these columns: "first", "second"' in refusal(path)
    assert read(path, input={"sheet": "second"}).short == short(addresses("B"))
    assert len(read(path, input={"all_sheets": True}).rows) == 40


def codes_and_codebook(path, **more):
    with open_source(path) as raw:
        reader = ColumnReader(raw, [Column("answer", "tenure", **more)])
        cells = [cell for chunk in reader.chunks() for cell in chunk.parts["answer"][0].to_pylist()]
        return cells, reader.codebook("answer")


def test_the_labels_and_missing_values_of_spss(tmp_path):
    table = [["id", "tenure"], *([str(n), code] for n, code in enumerate([1, 2, -9, 98]))]
    path = forms.write_spss(
        tmp_path / "r.sav",
        table,
        variable_value_labels={"tenure": {1: "Owner", -9: "Refused"}},
        missing_ranges={"tenure": [-9, {"lo": 97, "hi": 99}]},
    )
    cells, codebook = codes_and_codebook(path)
    assert cells == ["1", "2", None, None]
    assert codebook.labels == {"1": "Owner", "-9": "Refused"}
    assert codes_and_codebook(path, keep_missing=True)[0] == ["1", "2", "-9", "98"]


def test_the_tagged_missing_values_of_stata(tmp_path):
    path = forms.write_stata(
        tmp_path / "r.dta",
        [["id", "tenure"], ["x", 1], ["y", "a"]],
        variable_value_labels={"tenure": {1: "Owner", "a": "Refused"}},
        missing_user_values={"tenure": ["a"]},
    )
    cells, codebook = codes_and_codebook(path, keep_missing=True)
    assert cells == ["1", ".a"] and codebook.labels == {"1": "Owner", ".a": "Refused"}
    assert codes_and_codebook(path)[0] == ["1", None]


def test_statas_short_floats_gain_no_digits_and_hide_no_loss(read, refusal, tmp_path):
    rows = forms.data_frame([[*HEADER, "area"], [1, 1, 2, 5.9], [123456789, 1, 2, 1]])
    rows.astype("float32").to_stata(tmp_path / "r.dta")
    assert "export the column as text" in refusal(tmp_path / "r.dta")
    result = read(tmp_path / "r.dta", skip_invalid=True, columns={"keep": ["area"]})
    assert result.kept == [{"area": "5.9"}]


def test_a_code_is_missing_only_in_the_part_that_says_so(tmp_path):
    table = [["id", "tenure"], ["x", 9]]
    declared = forms.write_spss(tmp_path / "a.sav", table, missing_ranges={"tenure": [9]})
    assert codes_and_codebook([declared, forms.write_csv(tmp_path / "b.csv", table)])[0] == [
        None,
        "9",
    ]


def test_parts_must_not_label_a_code_in_two_ways(tmp_path):
    table = [["id", "tenure"], ["x", 1]]
    for label in ("Owner", "Tenant"):
        labels = {"tenure": {1: label}}
        forms.write_spss(tmp_path / f"{label}.sav", table, variable_value_labels=labels)
    with pytest.raises(ValueError, match='means "Tenant", but "Owner"'):
        codes_and_codebook(tmp_path)


def test_the_extra_is_named_where_it_is_not_installed(refusal, tmp_path, monkeypatch):
    path = forms.write_stata(tmp_path / "register.dta", TABLE)
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    assert 'is a Stata file, which needs the extra "formats"' in refusal(path)


def test_an_index_that_pandas_keeps_in_parquets_metadata(read, tmp_path):
    index = pd.RangeIndex(10, 16, 2, name="address_id")
    pd.DataFrame({"municipality": "1", "dwellings": [1, 2, 3]}, index).to_parquet(tmp_path / "r")
    assert read(tmp_path / "r").short == [("10", "1", 1), ("12", "1", 2), ("14", "1", 3)]
    with open_source(tmp_path / "r") as raw:
        assert len(read_columns(raw, [Column("id", "address_id")])) == 3


def tar_archive():
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w") as archive:
        archive.addfile(tarfile.TarInfo("register.csv"))
    return content.getvalue()


def saved(method, **more):
    content = io.BytesIO()
    getattr(forms.data_frame(TABLE), method)(content, **more)
    return content.getvalue()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: bz2.compress(as_text(TABLE).encode(), 1), "bzip2"),
        (lambda: lzma.compress(as_text(TABLE).encode()), "xz"),
        (tar_archive, "a tar archive"),
        (lambda: saved("to_feather"), "Feather"),
        (lambda: saved("to_json", orient="records"), "a JSON document"),
        (lambda: pickle.dumps(TABLE), "a Python pickle"),
        (lambda: b"\x89PNG\r\n\x1a\n", "an image"),
        (lambda: b"\0\0\x27\x0a" + bytes(96), "Name the .dbf file"),
        (lambda: b"\0\1\0\0Standard ACE DB\0", "an Access database"),
        (lambda: b"<!DOCTYPE html>\n<title>Not found</title>", "a web page"),
        (lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "a password"),
        (lambda: b"?" + random.Random(0).randbytes(2000), "a binary file of a kind"),
    ],
)
def test_any_other_file_is_named_for_what_it_is(refusal, make, words):
    assert words in refusal(make())


def test_a_document_is_not_taken_for_an_archive(refusal, tmp_path):
    assert "a Word document" in refusal(forms.write_zip(tmp_path / "r", {"word/document.xml": ""}))
