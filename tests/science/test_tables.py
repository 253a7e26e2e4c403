"""The reader of people's tables. Every number here is made up, and each expected value is the one typed in."""

import datetime
import io
import re
import struct
import zipfile

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from hcrlab import reading
from hcrlab.errors import InputError, every_problem
from hcrlab.fishery.tables import read_compositions, read_yearly
from hcrlab.fishery.text import parse_document
from hcrlab.reading import Options, at_age_by_year, by_age, by_year, read_tables, tonnes_in, unpack
from tests.support import ROOT

FIXTURES = ROOT / "tests" / "fixtures" / "tables"
CLEAN = "year,catch,cpue\n2007,1234.5,1.125\n2008,980,\n2009,12000,0.75\n"
HISTORY = {"year": [2007, 2008, 2009], "catch": [1234.5, 980, 12000], "cpue": [1.125, None, 0.75]}


def table(text, **options):
    return read_tables("t.csv", text.encode(), Options(**options))[0]


def history(content, known=("catch", "cpue"), **options):
    return read_yearly("t.csv", content.encode() if isinstance(content, str) else content, known, Options(**options))


def problems(read, *args, **options):
    with pytest.raises(InputError) as caught:
        read(*args, **options)
    return [str(problem) for problem in every_problem(caught.value)]


def xlsx(**sheets):
    """A tuple is a formula and its result."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "mmm-yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, values in rows.items() if isinstance(rows, dict) else enumerate(rows):
                for column, value in enumerate(values):
                    if isinstance(value, tuple):
                        sheet.write_formula(row, column, value[0], None, value[1])
                    else:
                        sheet.write(row, column, value)
    return file.getvalue()


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for path, content in files.items():
            archive.writestr(path, content)
    return file.getvalue()


SAVED = {
    "clean": CLEAN,
    "semicolons": "Year;Catch (t);CPUE\r\n2007;1.234,5;1,125\r\n2008;980;NA\r\n2009;12.000;0,75\r\n",
    "declared": "sep=;\nyear;catch;cpue\n2007;1\u202f234,5;1,125\n2008;980;-\n2009;12\xa0000;0,75\n",
    "thousands": 'year,catch,cpue\n2007,"1,234.5",1.125\n2008,980,#N/A\n2009,"12,000",0.75\n',
    "apostrophes": "year\tcatch\tcpue\n2007\t1'234.5\t1.125\n2008\t980\t–\n2009\t12\u2019000\t0.75\n",
    "words": "Table 4 Catch by year\n\nyear catch (t) cpue\n2007 1234.5 1.125\n2008 980 NA\n2009 12000 0.75\n",
    "aligned": "Year  Catch [t]   CPUE\n----  ---------  -----\n2007    1 234.5  1.125\n2008        980\n"
    "2009     12 000   0.75\nSource: logbooks 2010\n",
    "report": "Landings\nExported,2024,,,\n,,,,\n, YEAR ,Catch,,Cpue\n,2009,12000,,0.75\n,,,,\n,2007,1234.5,,1.125\n"
    ',2008,980,,\n,Total,14214.5,,\n"* 2009 is provisional",,,,\nSource: logbooks, 2010\n',
    "units row": "year,catch,cpue\n,kg,kg/h\n2007,1234500,1.125\n2008,980000,\n2009,12000000,0.75\n",
    "kilotonnes": "year,catch ('000 t),cpue\n2007,1.2345,1.125\n2008,0.98,\n2009,12,0.75\n",
    "seasons": "Season,catch,cpue,Notes\n2007/08,1234.5,1.125,\n2008-09,980,,no survey\n2009/2010,12000,0.75,\n",
    "write.csv": '"","year","catch","cpue"\n"1",2007,1234.5,1.125\n"2",2008,980,NA\n"3",2009,12000,0.75\n',
    "write.table": '"year" "catch" "cpue"\n"1" 2007 1234.5 1.125\n"2" 2008 980 NA\n"3" 2009 1.2e+04 0.75\n',
    "years as row names": "catch,cpue\n2007,1234.5,1.125\n2008,980,NA\n2009,12000,0.75\n",
    "long": "series,year,value\ncatch,2007,1234.5\nCatch,2008,980\ncatch,2009,12000\ncpue,2009,0.75\ncpue,2007,1.125\n",
    "transposed": "Year,2009,2007,2008,Total\nCatch (t),12000,1234.5,980,14214.5\nCPUE,0.75,1.125,,\n",
}


@pytest.mark.parametrize("form", SAVED)
def test_a_table_saved_another_way_reads_the_same(form):
    assert history(SAVED[form]) == HISTORY


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_any_encoding_reads_the_same_and_a_guess_is_stated(encoding):
    content = ("Pêche côtière\n" + CLEAN).encode(encoding)
    notes = " ".join(read_tables("t.csv", content)[0].notes)
    assert history(content) == HISTORY
    assert "Pêche côtière" in notes
    assert ("guessed" in notes) == (encoding == "cp1252")
    if encoding != "cp1252":  # which a document refuses, having nowhere to state a guess
        assert parse_document("f.toml", 'title = "Pêche"'.encode(encoding)) == {"title": "Pêche"}


def test_options_settle_what_the_file_does_not():
    assert history("year\tcatch\n2007\t1,234\n", decimal="point")["catch"] == [1234]
    assert history("year\tcatch\n2007\t1,234\n", decimal="comma")["catch"] == [1.234]
    assert history("year,catch\n2007,1.234\n")["catch"] == [1.234]
    assert history("year,catch\n1999/00,1\n", season="second")["year"] == [2000]
    assert history("year,old\n1990,5\nyear,catch\n2007,1\n", header_row=3) == {"year": [2007], "catch": [1]}
    content = "year,улов\n2007,1\n".encode("cp1251")
    assert read_tables("t.csv", content, {"": Options(encoding="cp1251")})[0].headers == ["year", "улов"]


def test_the_notes_name_every_row_left_out():
    notes = " ".join(table(SAVED["report"]).notes)
    assert re.findall(r"Row (\d+) is skipped as a (\w+)", notes) == [
        ("1", "title"), ("2", "title"), ("9", "total"), ("10", "footnote"), ("11", "footnote"),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year\tcatch\n2007\t1,234\n", 'row 2, catch: "1,234" could be 1.234 or 1234. Set the decimal option'),
        ("year;catch\n2007;1.234\n", 'row 2, catch: "1.234" could be 1.234 or 1234'),
        ("year;catch\n2007;1.5\n2008;2.5\n2009;1,25\n", 'row 4, catch: "1,25" is not a number in a table with'),
        ("year,catch\n2007,12k\n2008,1\n", 'row 2, catch: "12k" is not a number. Take the footnote mark off'),
        ("year,catch\n2007,1\n2OO8,2\n", "row 3, year: must be a whole year"),
        ("year,catch\n2007,1\n,2\n", "row 3, year: is missing"),
        ("year,catch\n2007,1\n2008\n", "row 3: its cells do not line up"),
        ("year,catch\n2007,1\n2008;2\n", "row 3: its cells do not line up"),
        ("year,catch,cpue\n2007,1,2\n2008,1,234,\n2009,1,2\n", "row 3: its cells do not line up"),
        ("year,catch\n2007,1,234\n2008,2,345\n", "row 2: its cells do not line up"),
        ('year,catch,notes\n2007,1,"poor\n2008,2,\n', "row 2: has a quotation mark that is not closed"),
        ('year,catch,notes\n2007,1,"\n2008,2,"\n', "row 2: has a quotation mark that is not closed"),
        ("year,catch\n2007,1\n#REF!,#REF!\n", "row 3, year: must be a whole year"),
        ("year,catch\n2007/09,1\n", "row 2, year: must be a whole year"),
        ("year,catch\nAug-07,1\n", 'row 2, year: "Aug-07" is a date'),
        ("year,catch\n2007,1e999\n", 'row 2, catch: "1e999" is too large'),
        ("year,catch\n2007,1\n2008,NA\n", "row 3, catch: is missing for 2008"),
        ("year,catch\n2007,1\n2009,1\n", "t.csv: there is no row for 2008, after row 2"),
        ("year,catch (boxes)\n2007,1\n", 'row 1: catch is in an unknown unit, "boxes"'),
        ("year,catch,Catch\n2007,1,2\n", 'row 1: the column "Catch" is given twice'),
        ("year,cpeu\n2007,1\n", 'row 1: there is no column "cpeu". Did you mean "cpue"?'),
        ("year,series,value,unit\n2007,catch,1,t\n2008,catch,1,kg\n", 'row 3, value of catch: is in "kg"'),
        ("year,catch\n1,1\n2007,1\n", "over the limit of 500 years"),
        ("2007,1\n2008,2\n", "needs a row of column names"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused_with_its_place(text, message):
    assert message in problems(history, text)[0]


def test_every_problem_is_reported_at_once():
    found = problems(history, "year,catch,cpue\n2007,-1,1\n2007,1,1\n2008,,poor\n")
    assert sorted(problem.partition(":")[0] for problem in found) == [
        "t.csv, row 2, catch", "t.csv, row 3, year", "t.csv, row 4, catch", "t.csv, row 4, cpue",
    ]  # fmt: skip


def test_aligned_columns_tell_a_thousands_space_from_a_gap():
    found = history("year  catch  cpue\n2007  1 234\n2008    980   0.5\n")
    assert found == {"year": [2007, 2008], "catch": [1234, 980], "cpue": [None, 0.5]}


def test_a_sheet_with_a_misspelt_year_is_not_passed_over():
    content = xlsx(Catch=[["year", "catch"], [2007, 1]], Index=[["yaer", "cpue"], [2007, 1]])
    assert problems(history, content) == ['t.csv, sheet Index, row 1: there is no "year" column']


def test_a_plain_catch_belongs_to_the_only_fleet():
    assert history("year,catch (lb)\n2007,1000\n", ["catch_pots"])["catch_pots"] == [0.45359237]
    assert "there is no column" in problems(history, "year,catch\n2007,1\n", ["catch_pots", "catch_nets"])[0]


def test_a_long_table_gives_each_series_its_cv():
    keyed = by_year(table("year,series,value,cv\n2007,Catch (t),5,\n2007,survey,2,0.3\n2008,survey,3,0.2\n"))
    assert [(series.key, series.unit, series.numbers()) for series in keyed.series] == [
        ("catch", "t", [5, None]), ("survey", "", [2, 3]), ("survey_cv", "", [0.3, 0.2]),
    ]  # fmt: skip
    by_fleet = history("year,fleet,catch\n2007,pots,1\n2007,nets,2\n", None)
    assert by_fleet == {"year": [2007], "catch_pots": [1], "catch_nets": [2]}


@pytest.mark.parametrize("text", ["Age,Mass (kg)\n3+,9\n1,2\n2,3\n", "age,1,2,3+\nmass (kg),2,3,9\n"])
def test_series_by_age_are_read_down_or_across(text):
    keyed = by_age(table(text))
    assert (keyed.keys, [(s.key, s.unit, s.numbers()) for s in keyed.series]) == (
        [1, 2, 3],
        [("mass", "kg", [2, 3, 9])],
    )


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("", "year,1,2,3+,Total\n2008,4,,6,10\n2007,1,2,3,6\n"),
        ("", "Numbers at age\nYear/Age;age 1;Age 2;a3\n2007;1;2;3\n2008;4;-;6\n"),
        ("", '"","X1","X2","X3."\n"2007",1,2,3\n"2008",4,NA,6\n'),
        ("", "1 2 3\n2007 1 2 3\n2008 4 NA 6\n"),
        ("", "age,2007,2008\n1,1,4\n2,2,\n3+,3,6\nTotal,6,10\n"),
        ("", ",X2007,X2008\n1,1,4\n2,2,\n3,3,6\n"),
        ("n", "Year,Age,N (thousands)\n2007,1,1\n2007,2,2\n2007,3,3\n2008,3,6\n2008,1,4\n"),
        (
            "data",
            '"","age","year","unit","season","area","iter","data"\n'
            + "".join(
                f'"{row}",{age},{year},"unique","all","unique",1,{value}\n'
                for row, (year, age, value) in enumerate(
                    [(2007, 1, 1), (2007, 2, 2), (2007, 3, 3), (2008, 1, 4), (2008, 2, "NA"), (2008, 3, 6)], 1
                )
            ),
        ),
    ],
)
def test_a_table_of_years_by_ages_reads_the_same_in_any_layout(key, text):
    found = {name: (one.years, one.ages, one.values) for name, one in at_age_by_year(table(text)).items()}
    assert found == {key: ([2007, 2008], [1, 2, 3], [[1, 2, 3], [4, None, 6]])}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,1,2\n2007,1,2\n2007,3,4\n", "row 3: 2007 at age 1 is given twice"),
        ("year,8,9,1O\n2007,1,2,3\n", "row 1, 1O: must be an age or length"),
        ("year,age,iter,data\n2007,1,1,5\n2007,2,2,5\n", "iter: has several values"),
    ],
)
def test_a_wrong_table_of_years_by_ages_is_refused(text, message):
    assert message in problems(at_age_by_year, table(text))[0]


@pytest.mark.parametrize(
    "text",
    [
        "year,series,bin,proportion\n2007,pots,1,0.25\n2007,pots,2+,0.75\n2007,nets,2,0.5\n2007,nets,3,0.5\n",
        "Year;Series;1;2;3\n2007;pots;0,25;0,75;\n2008;pots;;;\n2007;nets;;0,5;0,5\n",
    ],
)
def test_compositions_are_long_or_wide(text):
    expected = {"pots": {"2007": {"1": 0.25, "2": 0.75}}, "nets": {"2007": {"2": 0.5, "3": 0.5}}}
    assert read_compositions("c.csv", text.encode()) == expected


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_older_and_open_workbooks_keep_their_formulas_errors(ending):
    data, faulty = read_tables("book", (FIXTURES / f"history.{ending}").read_bytes())
    assert [series.numbers() for series in by_year(data).series] == [HISTORY["catch"], HISTORY["cpue"]]
    (problem,) = problems(by_year(faulty).series[0].numbers)
    assert problem.startswith('book, sheet Faulty, row 2, Catch: "#DIV/0!" is not a number')


def test_the_sheets_by_year_of_a_workbook_are_joined():
    content = xlsx(
        About=[["Made-up numbers"]],
        Catch=[["Year", "Catch"], [2007, 1234.5], [2008, ("=2*490", 980)], [2009, 12000]],
        Index=[[], ["", "Year", "CPUE"], ["", 2009, 0.75], ["", 2008, ("=NA()", "#N/A")], ["", 2007, 1.125]],
        Biology=[["age", "mass"], [1, 2]],
    )
    assert history(content) == HISTORY


def test_a_workbooks_dates_and_errors_are_refused():
    content = xlsx(Data=[["Season", "CPUE"], [datetime.date(2007, 8, 1), 1], [2008, ("=1/0", "#DIV/0!")], [2009, "=1"]])
    files = unpack("book", content)
    files["xl/worksheets/sheet1.xml"] = files["xl/worksheets/sheet1.xml"].replace(b"<f>1</f><v>0</v>", b"<f>1</f><v/>")
    date, error, unsaved = problems(history, zipped(files))
    assert 'sheet Data, row 2, Season: "2007-08-01" is a date' in date
    assert "row 3, CPUE" in error
    assert "a formula's error" in error
    assert "no saved result" in unsaved


def test_a_small_workbook_that_spreads_far_is_refused():
    assert "limit" in problems(history, xlsx(Data={0: ["year", "catch"], 1_000_000: [""] * 90 + [1]}))[0]
    files = unpack("book", (FIXTURES / "history.ods").read_bytes())
    filled = b'<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated'
    files["content.xml"] = files["content.xml"].replace(b"<table:table-cell table:number-columns-repeated", filled)
    assert "limit" in problems(history, zipped(files))[0]


def test_text_beyond_a_limit_is_refused():
    assert "10 MB" in problems(history, bytes(reading.MAX_BYTES + 1))[0]
    assert "100,000 rows" in problems(history, "year,catch\n" + "2007,1\n" * reading.MAX_ROWS)[0]
    assert "2,000 columns" in problems(history, "1," * (reading.MAX_COLUMNS + 1))[0]


def test_an_archive_gives_only_plain_files_within_its_limits():
    assert unpack("a.zip", zipped({"stock/": "", "stock\\history.csv": "x"})) == {"stock/history.csv": b"x"}
    for path in ("../x", "/x", "C:\\x", "a\\..\\..\\x"):
        assert "outside the archive" in problems(unpack, "a.zip", zipped({path: ""}))[0]
    link = zipfile.ZipInfo("x")
    link.external_attr = 0o120777 << 16
    assert "a link" in problems(unpack, "a.zip", zipped({link: "y"}))[0]
    assert "1,000 files" in problems(unpack, "a.zip", zipped({str(n): "" for n in range(reading.MAX_FILES + 1)}))[0]
    large = bytearray(zipped({"x": bytes(reading.MAX_UNPACKED_BYTES + 1)}))
    assert "50 MB" in problems(unpack, "a.zip", bytes(large))[0]
    entry = large.rindex(b"PK\x01\x02")
    struct.pack_into("<I", large, entry + 24, 10)  # its declared size
    assert "damaged" in problems(unpack, "a.zip", bytes(large))[0]
    large[entry + 8] |= 1
    assert "encrypted" in problems(unpack, "a.zip", bytes(large))[0]


def test_units_of_mass_are_known_unless_they_have_two_meanings():
    expected = {"t": 1, "MT": 1, "kg": 0.001, "kt": 1000, "'000 t": 1000, "thousand tonnes": 1000, "1000 kg": 1}
    expected |= {"tons": None, "Mt": None, "kg/h": None, "": None}
    assert {unit: tonnes_in(unit) for unit in expected} == expected


WORDS = ["year", "age", "series", "value", "cv", "catch", "bin", "2007", "2008", "2007/08", "1", "2+", "1,234", "0.5"]
PIECES = st.sampled_from([*WORDS, "", "-", "(t)", '"', "#", "Total", "x"])
TEXTS = st.builds(
    lambda rows, separator: "\n".join(separator.join(row) for row in rows).encode(),
    st.lists(st.lists(PIECES, max_size=4), max_size=5),
    st.sampled_from([",", ";", "\t", " ", "  "]),
)
BYTES = st.builds(
    bytes.__add__, st.sampled_from([b"", b"PK\x03\x04", b"\xff\xfe", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"]), st.binary()
)


@settings(max_examples=200, deadline=None, derandomize=True, database=None)
@given(TEXTS | BYTES)
def test_any_bytes_are_read_or_refused_as_input(content):
    for read in (
        lambda: read_yearly("t", content, None),
        lambda: read_compositions("t", content),
        lambda: by_age(read_tables("t", content)[0]).series,
        lambda: at_age_by_year(read_tables("t", content)[0]),
    ):
        try:
            outcome = read()
        except InputError as error:
            outcome = error.problem
        assert outcome
