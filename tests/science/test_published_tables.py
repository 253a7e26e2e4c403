"""Tables in the shapes that agencies publish. Every number is made up."""

import io

import pytest
import xlsxwriter

from hcrlab.building.form import Form
from hcrlab.building.new import new_fishery
from hcrlab.building.preview import preview
from hcrlab.errors import InputError
from hcrlab.fishery.tables import read_yearly
from hcrlab.importing.uploads import Chosen, Upload
from hcrlab.reading import Options, at_age_by_year, by_year, read_tables, tonnes_in
from scripts.guessed import in_guessed_roles
from tests.uploads import CURVES, upload

POUND = 0.45359237e-3


def shown(text, **options):
    return preview([Upload(**upload("t.csv", text), tables={"": {"options": options}})])[0]


def series(text, **options):
    keyed = by_year(read_tables("t.csv", text.encode() if isinstance(text, str) else text, Options(**options))[0])
    return {one.key: dict(zip(keyed.keys, one.numbers(), strict=True)) for one in keyed.series if one.holds_numbers}


def roles(text, **options):
    return {column.key: column.role for column in shown(text, **options).columns if column.role}


def catches(text, **options):
    """Those that are guessed to be catches, in tonnes."""
    file = in_guessed_roles("t.csv", text.encode(), Options(**options))
    columns = Chosen.of([file.model_copy(update={"assume_tonnes": False})]).yearly
    return [column.tonnes() for column in columns if column.use.role == "catch"]


def said(text, **options):
    table = shown(text, **options)
    return " ".join([*table.notes, *table.problems])


@pytest.mark.parametrize(
    "name", ["time", "yr", "Yr.", "PERIOD", "tsyear", "Year / Année", "AnoYear", "TIME_PERIOD", "Fishing yr"]
)
def test_a_year_column_is_known_by_its_values_under_many_names(name):
    assert series(f"Landings,by port\nport,{name},catch\nA,2001,10.5\nA,2002,2010\n") == {
        "catch": {2001: 10.5, 2002: 2010}
    }


def test_a_time_that_holds_no_years_is_not_the_year_and_any_column_can_be_named_as_it():
    text = "time,campaign,catch\n12,2001,5\n14,2002,6\n"
    assert 'there is no "year" column' in said(text)
    assert series(text, year_column="campaign")["catch"] == {2001: 5, 2002: 6}


@pytest.mark.parametrize("units", ["yr,MT,MT,MT", "year,t,t,t", ",(t),(t),(t)", "-,tonnes,tonnes,metric tons"])
def test_a_row_of_units_is_not_taken_for_the_header(units):
    table = shown(f"YEAR,SSB,TB,TC\n{units}\n2001,900,1500,120\n2002,850,1450,130\n")
    assert [(column.key, column.in_tonnes, column.role) for column in table.columns] == [
        ("ssb", 1, "ssb"), ("tb", 1, ""), ("tc", 1, "catch"),
    ]  # fmt: skip


@pytest.mark.parametrize(
    "header",
    [
        "Year,Commercial,,Recreational,\n,Landings,Discards,Landings,Discards",
        ",Commercial,,Recreational,\nYear,Landings,Discards,Landings,Discards",
        "Table 1\nYear,Commercial,Commercial,Recreational,Recreational\nYear,Landings,Discards,Landings,Discards",
        "Year,Commercial,,Recreational,\n,Landings,Discards,Landings,Discards\n,t,t,t,t",
    ],
)
def test_a_header_of_several_rows_names_each_series_from_all_of_them(header):
    text = f"{header}\n2001,50,5,20,2\n2002,55,6,22,3\n"
    names = ["commercial_landings", "commercial_discards", "recreational_landings", "recreational_discards"]
    assert {key: values[2002] for key, values in series(text).items()} == dict(zip(names, [55, 6, 22, 3], strict=True))
    assert roles(text) == dict.fromkeys(names, "catch")


def test_a_row_above_whole_names_gives_only_their_units_and_roles():
    table = shown(",Catch (kg),,CPUE\nYear,Trawl,Pots,Standardised\n2001,50,5,2\n2002,55,6,3\n")
    assert [(column.key, column.unit, column.role) for column in table.columns] == [
        ("trawl", "kg", "catch"), ("pots", "kg", "catch"), ("standardised", "", "cpue"),
    ]  # fmt: skip


def test_ages_may_stand_under_one_word_and_two_quantities_under_each_year():
    (matrix,) = at_age_by_year(read_tables("t", b"Year,Age,,\n,1,2,3+\n2001,7,8,9\n")[0]).values()
    assert (matrix.ages, matrix.values) == ([1, 2, 3], [[7, 8, 9]])
    assert catches("Port,2001,,2002,\n,Quantity (t),Value,Quantity (t),Value\nNorth,5,90,6,95\n") == [
        {2001: 5, 2002: 6}
    ]


def test_a_workbooks_merged_cells_span_just_their_own_columns_and_rows():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for cells, text in {
            "A1:E1": "A title",
            "A2:A3": "Port",
            "B2:B3": "Year",
            "C2:D2": "Catch",
            "A4:A5": "North",
        }.items():
            sheet.merge_range(cells, text)
        sheet.write_row("C3", ["Trawl", "Pots", "CPUE"])
        sheet.write_row("B4", [2001, 1, 2, 3])
        sheet.write_row("B5", [2002, 4, 5, 6])
    read = series(file.getvalue(), keep={"Port": ["North"]})
    assert {key: values[2002] for key, values in read.items()} == {"catch_trawl": 4, "catch_pots": 5, "cpue": 6}


@pytest.mark.parametrize(
    "row", ["2003*,41", "2003p,41", "2003 (p),41", "2003 1/,41", "2003²,41", "2003–04 p,41", "2003 (provisional),41",
            "2003,41*", "2003,41 p", "2003,41 (e)", "2003,41 F"]
)  # fmt: skip
def test_a_provisional_mark_is_dropped_with_a_note(row):
    text = f"Year,Catch\n2002,55\n{row}\n* provisional\n"
    assert series(text) == {"catch": {2002: 55, 2003: 41}}
    assert "is dropped from" in said(text)


@pytest.mark.parametrize("cell", ["5k", "5m", "5 t", "10³", "0*", "<1", "1e"])
def test_what_may_change_a_number_is_no_mark(cell):
    with pytest.raises(InputError, match="is not a number"):
        series(f"Year,Catch\n2002,55\n2003,{cell}\n")


@pytest.mark.parametrize(
    ("heading", "tonnes"),
    [
        ("Pounds", POUND),
        ("Metric Tons", 1),
        ("METRIC.TONS", 1),
        ("POUNDS(millions)", 1e6 * POUND),
        ("Landings (thousands of pounds)", 1e3 * POUND),
        ("Landings in 1000 lbs", 1e3 * POUND),
        ("Catch (lbs x 1000)", 1e3 * POUND),
        ("catch_thousand_tonnes", 1e3),
        ("Catch (tonnes; live weight)", 1),
        ("LandedKg", 1e-3),
        ("Qty_t", 1),
        ("Catch (short tons)", 2000 * POUND),
    ],
)
def test_a_unit_is_read_from_the_header(heading, tonnes):
    assert catches(f"Year,{heading}\n2001,50\n") == [{2001: pytest.approx(50 * tonnes)}]


@pytest.mark.parametrize(
    ("title", "tonnes"),
    [
        ("Landings in thousands of pounds,", 1e3 * POUND),
        ("Table 10. Commercial landings 1990-2020 (metric tonnes, live weight)", 1),
        ("Cod\n('000 t)", 1e3),
        ("Landings (t) and CPUE (kg/h)", 1),
        ("Landings in kg, value in thousands of dollars", 1e-3),
        ("Landings, pounds, thousands", 1e3 * POUND),
        ("Landings in tons", None),
        ("Landings in hundreds of pounds", None),
        ("Landings (100 kg)", None),
        ("Landings in pounds or tonnes", None),
        ("Landings of fish over 2 kg", None),
        ("Mean weight in kg", None),
        ("Landings by pound nets", None),
    ],
)
def test_a_unit_is_read_from_a_title_that_leaves_no_doubt(title, tonnes):
    landings, cpue = shown(f"{title}\nYear,Landings,CPUE\n2001,50,1\n2002,55,2\n").columns
    assert landings.in_tonnes == pytest.approx(tonnes)
    assert cpue.unit == ""


def test_a_folders_history_takes_the_titles_unit_but_none_from_a_fleets_name():
    assert read_yearly("t", b"Catch in kg\nyear,catch\n2001,500\n", None)["catch"] == [0.5]
    assert read_yearly("t", b"year,catch_g\n2001,500\n", ["catch_g"])["catch_g"] == [500]
    assert shown("year,state,catch\n2001,MT,5\n2001,LB,6\n").columns[0].unit == ""


@pytest.mark.parametrize("heading", ["Catch (thousands)", "Catch in thousands", "Catch (tons)", "Catch 100 kg"])
def test_half_a_unit_is_not_completed_by_a_guess(heading):
    assert tonnes_in(shown(f"Landings in pounds\nYear,{heading}\n2001,50\n").columns[0].unit) is None


def test_a_catch_with_no_unit_is_tonnes_only_for_a_caller_that_assumes_so():
    file = in_guessed_roles("t.csv", b"year,catch\n2001,5\n")
    assert Chosen.of([file]).yearly[0].tonnes() == {2001: 5}
    with pytest.raises(InputError, match="its unit is not stated"):
        catches("year,catch\n2001,5\n")


BY_PORT = (
    "Year,Port,Landings (kg),Value\n2001,North,500,900\n2002,North,520,950\n2001,South,100,210\n2002,South,130,260\n"
)
BY_MONTH = "fleet,month,year,catch\npots,1,2001,5\npots,2,2001,7\npots,1,2002,6\npots,2,2002,8\n"


def test_each_port_has_a_catch_of_its_own_or_is_kept_or_added_up():
    assert catches(BY_PORT) == [{2001: 0.5, 2002: 0.52}, {2001: 0.1, 2002: 0.13}]
    assert catches(BY_PORT, keep={"port": ["south"]}) == [{2001: 0.1, 2002: 0.13}]
    assert catches(BY_PORT, add_up=True) == [{2001: 0.6, 2002: 0.65}]
    assert 'no row has "Suth". Did you mean "South"?' in said(BY_PORT, keep={"Port": ["Suth"]})


def test_months_are_added_up_only_when_asked_and_a_short_year_is_named():
    table = shown(BY_MONTH)
    assert "The rows differ in month: add them up" in table.problems[0]
    assert [(category.header, category.values) for category in table.categories] == [("month", ["1", "2"])]
    assert series(BY_MONTH, add_up=True) == {"catch": {2001: 12, 2002: 14}}
    assert series(BY_MONTH + "nets,1,2002,3\n", add_up=True, series_by=["fleet"]) == {
        "catch_pots": {2001: 12, 2002: 14},
        "catch_nets": {2001: None, 2002: 3},
    }
    assert "may not be whole: 2003." in said(BY_MONTH + "pots,1,2003,4\n", add_up=True)


def test_a_rate_is_never_added_up_nor_are_different_quantities_or_units():
    text = "year,port,catch,cpue,survey index,TAC\n2001,a,1,0.5,7,90\n2001,b,2,0.7,7,90\n"
    assert series(text, add_up=True) == {"catch": {2001: 3}, "survey_index": {2001: 7}, "tac": {2001: 90}}
    text = "Time,Var,Value,EPU\n2001,Landings,1,A\n2001,Landings,2,B\n2001,Revenue,50,A\n"
    assert series(text, add_up=True) == {"landings": {2001: 3}, "revenue": {2001: 50}}
    assert "Use one unit" in said("year,fleet,catch,catch_unit_code\n2001,a,1,MT\n2001,b,2,NO\n", add_up=True)
    assert "Use one unit" in said("year,port,value,unit\n2001,a,1,t\n2001,b,2,kg\n", add_up=True)


@pytest.mark.parametrize("names", [("All", "a", "b"), ("27.4", "27.4.a", "27.7"), ("Atlantic", "a", "b")])
def test_a_total_is_not_added_to_its_parts(names):
    rows = "".join(
        f"{year},{name},{value}\n" for year in (2001, 2002) for name, value in zip(names, (5, 2, 3), strict=True)
    )
    assert f'"{names[0]}"' in shown("year,area,catch\n" + rows, add_up=True).problems[0]
    assert series("year,area,catch\n" + rows, add_up=True, keep={"area": names[1:]}) == {"catch": {2001: 5, 2002: 5}}


def test_a_region_beside_its_parts_is_neither_added_to_them_nor_guessed_to_be_a_fleet():
    text = "year,port,catch\n2001,a,5\n2001,b,c\n2001,Statewide,9\n"
    assert "looks like a total" in said(text, add_up=True, sum_without="confidential")
    assert roles(text) == roles("year,area,catch\n2001,27.4,9\n2001,27.4.a,5\n") == {}


def test_two_assessments_of_one_stock_are_neither_added_up_nor_fleets():
    text = "AssessmentYear,Year,Catch\n2019,2001,5\n2021,2001,6\n"
    assert "Keep one of them" in said(text, add_up=True)
    assert roles(text) == {}
    assert series(text, keep={"AssessmentYear": ["2021"]}) == {"catch": {2001: 6}}


def test_different_quantities_are_not_added_up_whatever_their_column_is_called():
    assert series("Item,2001,2002\nLandings,5,6\nEffort,50,60\n", add_up=True) == {
        "landings": {2001: 5, 2002: 6},
        "effort": {2001: 50, 2002: 60},
    }


def test_rows_that_no_column_tells_apart_can_be_added_up():
    assert shown("time,catch\n2001-01-16,5\n2001-02-16,6\n").repeats_years
    assert shown("Year,Q1,Q2,Q3,Q4\n2001,1,2,3,4\n").repeats_years
    assert not shown("time,catch\n2001-01-16,5\n2002-02-16,6\n").repeats_years


def test_a_scale_in_the_title_or_a_second_unit_below_is_not_passed_over():
    assert shown("Landings (thousands)\nYear,Pounds\n2001,5\n").columns[0].in_tonnes is None
    assert "starts a table in kg" in said("Landings (t)\nYear,Catch\n2001,5\nLandings (kg)\nYear,Catch\n2002,7000\n")


def test_a_row_that_names_one_year_is_not_skipped_as_a_summary():
    assert "must be a whole year" in said("Year,Catch\n2001,5\nFY2002 total,6\n")


def test_withheld_rows_that_are_not_kept_are_named():
    text = "year,species,catch\n2001,Cod,5\n2001,Withheld for confidentiality,9\n"
    assert "may hold some of this catch" in said(text, keep={"species": ["Cod"]})


@pytest.mark.parametrize("cell", ["c", "0 c", "x", "*", "np", "(D)", "Confidential"])
def test_a_confidential_cell_is_no_zero_and_a_sum_over_it_is_not_known(cell):
    text = f"year,port,catch\n2001,a,1\n2001,b,2\n2002,a,3\n2002,b,{cell}\n"
    assert series(text)["catch_b"] == {2001: 2, 2002: None}
    assert (
        series(text, add_up=True) == series(text, add_up=True, sum_without="blanks") == {"catch": {2001: 3, 2002: None}}
    )
    assert shown(text, add_up=True).columns[0].cells == ["3", "confidential"]
    assert series(text, add_up=True, sum_without="confidential") == {"catch": {2001: 3, 2002: 3}}
    assert "may be too low in 2002" in said(text, add_up=True, sum_without="confidential")


def test_a_sum_over_a_blank_is_not_known_unless_blanks_may_be_left_out():
    text = "year,port,catch\n2001,a,1\n2001,b,\n2002,a,3\n2002,b,4\n"
    assert series(text, add_up=True) == {"catch": {2001: None, 2002: 7}}
    assert series(text, add_up=True, sum_without="blanks") == {"catch": {2001: 1, 2002: 7}}


@pytest.mark.parametrize("year", [2001, 2003, 2005])
def test_no_fishery_is_made_from_a_confidential_catch(year):
    text = "year,catch,cpue\n" + "".join(f"{y},c,\n" if y == year else f"{y},5,{2010 - y}\n" for y in range(2001, 2006))
    with pytest.raises(InputError, match=f"{year} is confidential, which is not a zero"):
        new_fishery("mine", Form(title="Mine", **CURVES), [in_guessed_roles("t.csv", text.encode())])
    with pytest.raises(InputError, match=f"{year} is confidential, which is not a zero"):
        read_yearly("t.csv", text.encode(), None)


def test_a_fisherys_sources_say_which_rows_it_has_and_what_its_sums_leave_out():
    text = "year,fish,port,catch\n" + "".join(f"{y},cod,a,5\n{y},cod,b,c\n{y},eel,a,1\n" for y in range(2001, 2006))
    options = Options(keep={"fish": ["cod"]}, add_up=True, sum_without="confidential")
    form = Form(title="Mine", status=0.5, **CURVES)
    fishery = new_fishery("mine", form, [in_guessed_roles("t.csv", text.encode(), options)])
    assert fishery.definition.inputs[0].source == (
        'As supplied: t.csv (fish is "cod"; rows added up; sums may be too low, having no confidential cells).'
    )


def test_a_confidential_cell_among_ages_is_refused():
    with pytest.raises(InputError, match="confidential"):
        at_age_by_year(read_tables("t", b"year,1,2,3\n2001,1,c,3\n")[0])


# Each is a file's text, a choice of its rows, and the catch in tonnes.
AGENCIES = {
    "NOAA FOSS": (
        "Year,State,NMFS Name,Pounds,Metric Tons,Dollars,Confidentiality,Collection,Tsn,Source\n"
        '2001,MAINE,"COD, ATLANTIC","1,000,000",454,"900,000",Public,Commercial,164712,ACCSP\n'
        '2001,OHIO,"COD, ATLANTIC","2,000",1,"1,500",Public,Commercial,164712,GLFC\n'
        '2002,MAINE,"COD, ATLANTIC","500,000",227,"700,000",Public,Commercial,164712,ACCSP\n'
        '2002,OHIO,"COD, ATLANTIC",0,0,,Confidential,Commercial,164712,GLFC\n'
        '2001,MAINE,HADDOCK,"7,000",3,"9,000",Public,Commercial,164744,ACCSP\n',
        {"keep": {"NMFS Name": ["COD, ATLANTIC"]}, "add_up": True},
        {2001: 1_002_000 * POUND},
    ),
    "ERDDAP": (
        "time,fish,port,landings\nUTC,,,pounds\n2001-01-16T00:00:00Z,Sardine,All,NaN\n2001-01-16T00:00:00Z,Sardine,Eureka,10\n"
        "2001-02-16T00:00:00Z,Sardine,Eureka,20\n2002-01-16T00:00:00Z,Sardine,Eureka,40\n",
        {"keep": {"port": ["Eureka"]}, "add_up": True},
        {2001: 30 * POUND, 2002: 40 * POUND},
    ),
    "FAO, wide": (
        "Country (Name),ASFIS species (Name),FAO major fishing area (Code),Unit (Name),Unit,"
        "[2001],S,[2002],S,[2003],S\n"
        "Chile,Hakes (nei),87,Tonnes - live weight,TLW,10,,20,E,0,...\n"
        "Peru,Hakes (nei),87,Tonnes - live weight,TLW,1,,2,,3,\n"
        "Peru,Seals,87,Number,NO,7,,8,,9,\nTotals - Tonnes - live weight,,,,,11,,22,,3,\n"
        "FAO. 2024. Global capture production.\n",
        {"keep": {"ASFIS species (Name)": ["Hakes (nei)"]}, "add_up": True},
        {2001: 11, 2002: 22},
    ),
    "FAO, long": (
        "COUNTRY.UN_CODE,SPECIES.ALPHA_3_CODE,AREA.CODE,MEASURE,PERIOD,VALUE,STATUS\n152,HKP,87,Q_tlw,2001,10,A\n"
        "604,HKP,87,Q_tlw,2001,5,E\n152,HKP,87,Q_tlw,2002,0,Q\n152,COD,27,Q_tlw,2001,9,A\n",
        {"keep": {"SPECIES.ALPHA_3_CODE": ["HKP"]}, "add_up": True},
        {2001: 15},
    ),
    "ICES": (
        "Species,Area,Units,Country,2003,2002,2001,,\nCOD,27.4,TLW,DK,9,8,7,,\nCOD,27.4,TLW,IE,0 c,2,1,,\n"
        "COD,27.4.a,TLW,DK,4,4,4,,\nHAD,27.4,TLW,DK,1,1,1,,\n",
        {"keep": {"Species": ["COD"], "Area": ["27.4"]}, "add_up": True},
        {2001: 8, 2002: 10},
    ),
    "RAM Legacy": (
        "assessid,stockid,stocklong,tsid,tsyear,tsvalue\nA-1,COD,Cod,TC-MT,2001,5\nA-1,COD,Cod,TC-MT,2002,6\n"
        "A-1,COD,Cod,SSB-MT,2001,50\nA-1,COD,Cod,R-E00,2001,500\nB-1,HAD,Haddock,TC-MT,2001,7\n",
        {"keep": {"stockid": ["COD"]}},
        {2001: 5, 2002: 6},
    ),
    "Maine DMR": (
        "year,species,port,county,lob_zone,weight_type,weight,value,trip_n\n"
        "2001,Lobster,Cutler,Knox,A,Live Pounds,100,400,7\n"
        "2001,Lobster,Other,Knox,,Live Pounds,50,200,3\n2001,Clam,Cutler,Knox,A,Meat Pounds,9,20,1\n",
        {"keep": {"species": ["Lobster"]}, "add_up": True},
        {2001: 150 * POUND},
    ),
    "Maine DMR, historical": (
        "YEAR,SPECIES,METRIC TONS,POUNDS,POUNDS(millions),VALUE,PRICE/LB\n"
        '2001,LOBSTER,907,"2,000,000",2.0,"$5,000,000",$2.50\n2002*,LOBSTER,1361,"3,000,000",3.0,"$6,000,000",$2.00\n',
        {},
        {2001: 2e6 * POUND, 2002: 3e6 * POUND},
    ),
    "DFO": (
        '"Commercial landings (metric tonnes, live weight)"\n'
        "Species,2001,2002,2003 (p)\nGroundfish,,,\nCod,5,x,7\nHake,x,x,x\n",
        {"keep": {"Species": ["Cod"]}},
        {2001: 5, 2003: 7},
    ),
    "ABARES": (
        "Fisheries production\nCommodity,unit,2001–02,2002–03,2003–04 p\nValue,,,,\nPrawns,$'000,90,95,99\n"
        "Quantity,,,,\nPrawns,t,5,np,7\nTuna,t,1,2,3\np Preliminary. np Not for publication.\n",
        {"keep": {"Commodity": ["Prawns"], "Section": ["Quantity"]}},
        {2001: 5, 2003: 7},
    ),
    "Maine DMR, with the value in two units": (
        "YEAR,POUNDS,VALUE,VALUE(millions)\n2001,2000,5000000,5.0\n",
        {},
        {2001: 2000 * POUND},
    ),
    "Eurostat, TSV": (
        "freq,species,fishreg,unit,geo\\TIME_PERIOD\t2001 \t2002 \t2003 \nA,COD,27,TLW,DK\t10.5 \t12 p\t13 ep\n"
        "A,COD,27,TLW,IE\t1 d\t: c\t3 b\nA,HAD,27,TLW,DK\t1 \t2 \t: z\n",
        {"keep": {"species": ["COD"]}, "add_up": True},
        {2001: 11.5, 2003: 16},
    ),
    "Eurostat, in thousands": ("unit,geo,TIME_PERIOD,OBS_VALUE\nTHS_T,DK,2001,5\n", {}, {2001: 5000}),
    "Eurostat, workbook": (
        "Unit of measure,,Tonnes live weight,,\n,,,,\nTIME,2001,,2002,\nDenmark,10,,12,p\nIreland,3,,:,c\n"
        "Special value,,,,\n:,not available,,,\n",
        {"add_up": True, "sum_without": "blanks"},
        {2001: 13},
    ),
    "ERDDAP, with a unit of 1": ("time,catch_t,index\nUTC,,1\n2001-01-01T00:00:00Z,5,2\n", {}, {2001: 5}),
    "ICES, stock assessment graphs": (
        "Year,StockSize,Catches,Landings,StockSizeUnits,CatchesLandingsUnits\n2001,50,12,10,tonnes,1000 tonnes\n",
        {},
        {2001: 12_000},
    ),
    "ICES, advice": (
        "Year,Recruitment,High,Low,SSB,High,Low,Landings\n,thousands,,,tonnes,,,tonnes\n2001,100,120,80,50,60,40,10\n",
        {},
        {2001: 10},
    ),
    "ICES, historical": (
        "Catch (t)\nCountry,1950,1951\nDenmark,10,<0.5\nNorway,0 0,5\n",
        {"add_up": True},
        {1950: 10, 1951: 5},
    ),
    "RAM Legacy, with three measures of catch": (
        "tsid,tsyear,tsvalue\nTC-MT,2001,6\nTCbest-MT,2001,7\nTL-MT,2001,4\n",
        {},
        {2001: 7},
    ),
    "ICCAT": (
        "RecID,YearC,Decade,Flag,Qty_t\n1,2001,2000,Japan,5\n2,2001,2000,Ghana,6\n3,2001,2000,Ghana,1\n",
        {"keep": {"Flag": ["Ghana"]}, "add_up": True},
        {2001: 7},
    ),
    "PacFIN": ("LANDING_YEAR,LANDED_WEIGHT_MTONS,ROUND_WEIGHT_MTONS,LANDED_WEIGHT_PPP\n2001,5,6,2\n", {}, {2001: 6}),
    "Fisheries of the United States": (
        "Year,Landings,,Value\n,Thousand,Metric,Thousand\n,pounds,tons,dollars\n2001,2205,1000,9\n2002,(1),(1),9\n"
        "(1) Confidential\n",
        {},
        {2001: 2205e3 * POUND},
    ),
    "DFO, by area": ("Lobster landings (t)\nSeason,LFA 33,LFA 34,Total\n2001-02,10,20,30\n", {}, {2001: 30}),
    "Areas by number": (
        "Year,SPA,Landings (t)\n2001,1,10\n2001,3,20\n2002,1,11\n2002,3,21\n",
        {"keep": {"SPA": ["3"]}},
        {2001: 20, 2002: 21},
    ),
    "OECD": ("UNIT_MEASURE,TIME_PERIOD,OBS_VALUE,UNIT_MULT\nT,2001,5,3\n", {}, {2001: 5000}),
    "Summaries below": ("Year,catch_1e3_t\n2001,5\n5-yr average,4\nMax,5\n% change,-4\n", {}, {2001: 5000}),
    "Quota monitoring": (
        "Year,Landings (lb ww),ACL (lb ww),Catch limit (t),Cumulative landings (t),of which landed abroad (t)\n"
        "2001,500,900,1,2,3\n",
        {},
        {2001: 500 * POUND},
    ),
    "Months across": (
        "Landings (kg)\nYear,Jan,February,Sept,October,Total\n2001,100,200,300,400,999\n2002,1,c,3,4,8\n",
        {"add_up": True},
        {2001: 1},
    ),
    "Norway": ("Fangstår;Catch (tonn)\n2001;5\n2002;6\n2003;7\n", {}, {2001: 5, 2002: 6, 2003: 7}),
    "Months by name": ("Month,Catch (t)\nJan 2001,5\nFebruary 2001,6\n", {"add_up": True}, {2001: 11}),
    "Statistics Canada": (
        "REF_DATE,GEO,Species,UOM,SCALAR_FACTOR,VALUE,STATUS\n2001,Quebec,Cod,Tonnes,thousands,2,\n"
        "2002,Quebec,Cod,Tonnes,thousands,,x\n2001,Yukon,Cod,Tonnes,thousands,1,\n",
        {"keep": {"GEO": ["Quebec"]}},
        {2001: 2000},
    ),
}


@pytest.mark.parametrize("agency", AGENCIES)
def test_an_agencys_layout_gives_the_catch_of_the_chosen_rows(agency):
    text, choice, expected = AGENCIES[agency]
    assert set(choice.get("keep", ())) <= {category.header for category in shown(text).categories}
    assert catches(text, **choice) == [pytest.approx(expected)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Year,Inshore,Catcher-processor,Mothership\n2001,500,40,300\n2002,520,60,310\n", {}),
        ("Year,Inshore,Offshore catch\n2001,500,40\n2002,520,60\n", {}),
        ("Year,Pounds,Metric Tons\n2001,220462,100\n2002,440925,200\n", {"pounds": "catch"}),
        ("year,species,catch\n2001,cod,5\n2001,hake,6\n", {}),
        ("year,catch value,catch (numbers),price per lb,discard rate\n2001,5,6,7,0.1\n", {}),
        ("year,index,catch method\n2001,1,a\n2002,2,b\n2003,3,a\n2004,4,a\n", {}),
        ("year,catch,catch rate,geom\n2001,5,2,3\n2002,6,1,4\n", {"catch": "catch", "catch_rate": "cpue"}),
        ("year,catch_traps,traps\n2001,5,900\n", {"catch_traps": "catch"}),
        ("year,Catches,Landings,Discards\n2001,5,5,\n2002,8,6,2\n", {"catches": "catch"}),
        (
            "age,waa,maa,sela\n0,0.01,0,0\n1,0.2,0.1,0.2\n2,0.6,0.6,0.7\n3,1.1,1,1\n",
            {"waa": "mass", "maa": "maturity", "sela": "selectivity"},
        ),
        ("age,maa\n0,0.9\n1,0.4\n2,0.2\n", {"maa": "natural_mortality"}),
        ("age,m,mat\n0,0,0.9\n1,0.5,0.4\n2,1,0.2\n", {}),
    ],
)
def test_a_role_is_guessed_only_if_the_name_and_the_values_agree(text, expected):
    assert roles(text) == expected
