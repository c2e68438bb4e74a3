import io
import re
import zipfile

import openpyxl
import pandas as pd
import pytest

from capteach import fieldwork
from capteach.fieldwork.files import limits

CLEAN = """site,date,catch,effort
Müll,2024-05-11,1500,1200.5
Müll,2024-05-12,900,1000.25
Müll,2024-05-14,700,1100.5
"""


def found(source, **options):
    return [
        (study.labels, study.counts, study.problem) for study in fieldwork.read(source, **options).studies
    ]


def dated(pattern):
    return re.sub(r"2024-05-(\d\d)", pattern, CLEAN)


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "code page": CLEAN.encode("cp1252"),
    "old line ends": CLEAN.replace("\n", "\r"),
    "semicolons": "sep=;\r\n" + CLEAN.replace(",", ";").replace(".", ","),
    "thousands": CLEAN.replace(",", ";").replace(".", ",").replace(";1", ";1."),
    "case and spaces": CLEAN.replace("site,date,catch,effort", " SITE, Date ,Catch (kg),EFFORT").replace(
        ",9", ", 9"
    ),
    "one odd spelling": CLEAN.replace("Müll,2024-05-12", "MU\u0308LL ,2024-05-12"),
    "day first": dated(r"\1/05/2024"),
    "month first": dated(r"5/\1/24"),
    "dots": dated(r"\1.5.2024"),
    "month name": dated(r"\1 May 2024"),
    "serial": dated(r"454\1"),
    "title": "Crayfish, 2024\n\n" + CLEAN,
    "units": CLEAN.replace("effort\n", "effort\n,,kg,hours\n"),
    "blank rows": CLEAN.replace("\nM", "\n,,,\n\nM"),
    "totals": CLEAN + "Total,,3100,3301.25\n",
    "remarks": CLEAN.replace("effort", "effort,notes").replace("1200.5", '1200.5,"wet,\nand cold"'),
    "shuffled": "\n".join(CLEAN.splitlines()[i] for i in (0, 3, 1, 2)),
}


@pytest.mark.parametrize("kind", SAVED)
def test_a_file_as_people_save_it_reads_as_the_clean_one(kind):
    content = SAVED[kind] if isinstance(SAVED[kind], bytes) else SAVED[kind].encode()
    counts = {"catches": [1500, 900, 700], "effort": [1200.5, 1000.25, 1100.5]}
    assert found(content) == [({"site": "Müll"}, counts, None)]


def test_other_scripts_are_read_or_asked_about():
    table = "site,pass1,pass2\n{},9,3"
    assert found(table.format("Нева").encode("cp1251"))[0][0] == {"site": "Нева"}
    with pytest.raises(ValueError, match=r"Line 2 .*--encoding.*gbk gives '长江'"):
        found(table.format("长江").encode("gbk"))
    assert found(table.format("长江").encode("gbk"), encoding="gbk")[0][0] == {"site": "长江"}


def test_a_number_that_could_be_read_two_ways_is_asked_about():
    table = b"catch;effort\n50;1.250\n30;2\n20;2"
    assert "--decimal" in found(table)[0][2]
    assert [found(table, decimal=mark)[0][1]["effort"][0] for mark in ("point", "comma")] == [1.25, 1250]


def test_a_workbook_with_two_tables_is_asked_about_and_notes_are_passed_over():
    may, june = ([["pass1", "pass2"], [first, 3]] for first in (9, 8))
    assert found(workbook(notes=[["Read me"]], may=may))[0][1] == {"catches": [9, 3]}
    with pytest.raises(ValueError, match=r"'may'.*'june'.*--sheet"):
        found(workbook(may=may, june=june))
    assert found(workbook(may=may, june=june), sheet="June")[0][1] == {"catches": [8, 3]}


@pytest.mark.parametrize("cell", ["#REF!", "=1+1"])
def test_an_error_or_an_uncomputed_formula_is_not_a_blank(cell):
    [(_, _, problem)] = found(workbook(a=[["x"]], b=[["pass1", "pass2", "pass3"], [9, 3, cell]]))
    assert problem == "Row 2, column 'pass3': '#ERROR' is not a number."


def test_a_history_that_a_spreadsheet_rounded_is_refused():
    assert "rounded" in found(workbook(a=[["ch"], [101010101010101010]]))[0][2]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "It is empty"),
        (b"pass1,pass2\n", "no data"),
        (b"name,weight\nA,3", "no row has headings"),
        (b"catch,effort\n12,5,3", "Row 2 has more cells"),
        (b'site,pass1,pass2\n"A,9,3\nB,7,2\n', "Line 2 opens a quotation mark"),
        (b"PK\x03\x04 not a zip", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (workbook(a=[["pass1", "pass2"], [9, 3]])[:-200], "damaged"),
        (b"caught,catch,n,recaps,recap\n1,1,1,1,1", "could each give recaptured"),
        (42, "not int"),
    ],
    ids=range(10),
)
def test_a_file_that_cannot_be_read_is_refused_with_its_cause(content, cause):
    with pytest.raises(ValueError, match=cause):
        found(content)


def test_files_past_the_limits_are_refused(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.xml", "w") as part,
    ):
        for _ in range(limits.MOST_UNPACKED_BYTES // 10**6 + 1):
            part.write(bytes(10**6))
    book, sparse = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(sparse)
    for source, cause in [
        (tmp_path / "big.csv", "bytes, and the limit is 50,000,000"),
        (b"ch\n" + b"1\n" * (limits.MOST_ROWS + 2), "rows, and the limit is 1,000,000"),
        (packed.getvalue(), "bytes when unpacked"),
        (sparse.getvalue(), "cells, and the limit"),
        (b"pass1,pass2\n" + b"9,3\n" * 10_001, "studies, and the limit is 10,000"),
    ]:
        with pytest.raises(ValueError, match=cause):
            found(source)
    assert "occasions, and the limit is 1,000" in found(b"ch\n" + b"1" * 1001)[0][2]


def test_an_opendocument_sheet_cannot_repeat_a_cell_without_end():
    file, swollen = io.BytesIO(), io.BytesIO()
    pd.DataFrame({"pass1": [9], "pass2": [3]}).to_excel(file, engine="odf", index=False)
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(swollen, "w") as new:
        for name in old.namelist():
            repeated = b'<table:table-row table:number-rows-repeated="900000000">'
            new.writestr(name, old.read(name).replace(b"<table:table-row>", repeated))
    with pytest.raises(ValueError, match="rows, and the limit"):
        found(swollen.getvalue())
