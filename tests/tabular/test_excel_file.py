import re
import zipfile
from datetime import datetime

import openpyxl
import pytest
import xlsxwriter

HEADER = ["address_id", "municipality", "dwellings"]


@pytest.fixture
def workbook(tmp_path):
    def write(change=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        if change:
            change(book)
        book.save(tmp_path / "register.xlsx")
        return tmp_path / "register.xlsx"

    return write


def test_numbers_text_titles_and_gaps(read, workbook):
    rows = [
        ["Register"],
        [],
        [None, *HEADER],
        [None, 7, 75056.0, "1 306"],
        [],
        [" ", "b", "01", 2.0],
    ]
    assert read(workbook(data=rows)).short == [("7", "75056", 1306), ("b", "01", 2)]


def test_a_code_keeps_the_zeros_that_its_format_shows(read, workbook):
    def pad(book):
        book["data"]["B2"].number_format = "00000"

    assert read(workbook(pad, data=[HEADER, ["a", 1004, 2]])).short == [("a", "01004", 2)]


def test_a_true_fraction_is_never_taken_for_thousands(refusal, workbook):
    path = workbook(data=[HEADER, ["a", 1, 12], [], ["b", 1, 1.306]])
    assert 'row 4: "1.306' in refusal(path, input={"decimal": ","})


@pytest.mark.parametrize("cell", [1234567890123456, 1.2345678901234567e19, "#REF!"])
def test_an_id_that_excel_has_damaged_is_invalid(refusal, workbook, cell):
    assert "export the column as text" in refusal(workbook(data=[HEADER, [cell, 1, 2]]))


def test_kept_cells_read_as_in_a_csv_file(read, workbook):
    cells = [datetime(2024, 3, 1), 12.0, 0.1, "a_x000D_\nb"]
    rows = [[*HEADER, "k"], *([n, 1, 2, cell] for n, cell in enumerate(cells))]
    kept = read(workbook(data=rows), columns={"keep": ["k"]}).kept
    assert [row["k"] for row in kept] == ["2024-03-01", "12", "0.1", "a\nb"]


def test_the_one_sheet_with_the_columns_is_found(read, workbook):
    result = read(workbook(notes=[["dwellings", "as counted"]], data=[HEADER, ["a", 1, 2]]))
    assert result.short == [("a", "1", 2)] and 'Read sheet "data"' in result.notes


def test_two_such_sheets_need_a_choice(read, refusal, workbook):
    path = workbook(Old=[HEADER, ["a", 1, 2]], New=[[*HEADER, "district"], ["b", 1, 3]])
    assert '"Old", "New". Choose one with --sheet' in refusal(path)
    for sheet in ("New", "new", "2"):
        assert read(path, input={"sheet": sheet}).short == [("b", "1", 3)]
    assert '"Old", "New"' in refusal(path, input={"sheet": "Newest"})


def test_a_formula_needs_its_result(read, refusal, workbook, tmp_path):
    assert "C2 has never been calculated" in refusal(workbook(data=[HEADER, ["a", 1, "=1+1"]]))

    def with_result(*result):
        with xlsxwriter.Workbook(tmp_path / "formula.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, HEADER)
            sheet.write_row(1, 0, ["a", 1])
            sheet.write_formula(1, 2, "=1+1", None, *result)
        return tmp_path / "formula.xlsx"

    assert "C2 has never been calculated" in refusal(with_result())
    assert read(with_result(2)).short == [("a", "1", 2)]


def rewritten(path, change, part="sheet1"):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, change(content) if part in name else content)
    return path


def test_rows_past_the_declared_size_are_read(read, workbook):
    path = workbook(data=[HEADER, ["a", 1, 2], ["b", 1, 3]])
    assert len(read(rewritten(path, lambda xml: xml.replace(b"A1:C3", b"A1:C2"))).rows) == 2


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda xml: xml[:-200], "cannot be read as an Excel workbook"),
        (lambda xml: xml + b" " * 60_000_000, "200 times its packed size"),
        (lambda xml: b'<!DOCTYPE x [<!ENTITY a "b">]>' + xml, "cannot be read"),
    ],
)
def test_a_damaged_or_inflated_workbook_is_refused(refusal, workbook, change, words):
    assert words in refusal(rewritten(workbook(data=[HEADER, ["a", 1, 2]]), change))


def test_a_workbook_cut_short(refusal, workbook):
    assert "cut short" in refusal(workbook(data=[HEADER]).read_bytes()[:500])


@pytest.mark.parametrize(
    ("number_format", "shown"),
    [
        *(
            (f, "01004")
            for f in ("00000;@", "0####", "[$-40C]00000", "00\\ 000", "00000_);(00000)")
        ),
        *((f, "1004") for f in ("#,##0", "00000.00", "00000%", '0 "00000"', "General", "@")),
    ],
)
def test_every_format_that_pads_with_zeros(read, workbook, number_format, shown):
    def pad(book):
        book["data"]["B2"].number_format = number_format

    assert read(workbook(pad, data=[HEADER, ["a", 1004, 2]])).short == [("a", shown, 2)]


@pytest.mark.parametrize(
    ("result", "on_load"),
    [(b"", b""), (b"<v/>", b""), (b"<v>0</v>", b'fullCalcOnLoad="true"')],
)
def test_a_formula_in_an_optional_column_needs_its_result_too(
    read, refusal, workbook, result, on_load
):
    path = workbook(data=[[*HEADER, "rotation_group"], ["a", 1, 2, "=1+1"]])
    rewritten(path, lambda xml: re.sub(rb"</f>.*?</c>", b"</f>" + result + b"</c>", xml))
    rewritten(path, lambda xml: xml.replace(b'fullCalcOnLoad="1"', on_load), "workbook.xml")
    assert "D2 has never been calculated" in refusal(path)
    assert read(path, input={"header_line": 1, "headers": [*HEADER, "unused"]}).rows


def test_a_formula_whose_result_is_empty_text(read, workbook):
    path = workbook(data=[[*HEADER, "district"], ["a", 1, 2, '=""']])
    rewritten(path, lambda xml: xml.replace(b'r="D2"', b'r="D2" t="str"'))
    rewritten(path, lambda xml: xml.replace(b'fullCalcOnLoad="1"', b""), "workbook.xml")
    assert read(path).rows[0]["district"] is None


def test_strict_open_xml(read, workbook):
    def strict(xml):
        usual = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006"
        return re.sub(usual, rb"purl.oclc.org/ooxml/\1", xml)

    path = rewritten(workbook(data=[HEADER, ["a", 1, 2]]), strict, "")
    assert read(path).short == [("a", "1", 2)]


def test_rows_that_are_out_of_order_in_the_file(read, workbook):
    def backwards(xml):
        rows = re.findall(rb"<row.*?</row>", xml)
        return xml.replace(b"".join(rows), b"".join(rows[::-1]))

    path = workbook(data=[HEADER, *([number, 1, 2] for number in range(150))])
    assert len(read(rewritten(path, backwards)).rows) == 150


def test_an_id_that_looks_like_an_escape(read, workbook, tmp_path):
    ids = ["A_x0041_1", "A_x000D_1", "ax005F_b"]
    with xlsxwriter.Workbook(tmp_path / "escaped.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADER, *([id_, 1, 2] for id_ in ids)]):
            sheet.write_row(number, 0, row)
        sheet.write_rich_string(4, 0, "two ", book.add_format({"bold": True}), "fonts")
        sheet.write_row(4, 1, [1, 2])
    assert {row[0] for row in read(tmp_path / "escaped.xlsx").short} == {*ids, "two fonts"}
    assert read(workbook(data=[HEADER, [ids[0], 1, 2]])).short == [(ids[0], "1", 2)]
