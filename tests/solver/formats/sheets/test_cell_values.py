"""What a cell is worth, where its saved number alone would mislead."""

import io
import struct
import zipfile

import pytest
import xlwt

from solver.formats.files import Hints, read_upload
from tests.solver.formats.sheets.books import DEMAND, LANES, read, read_only, refusal, rows
from tests.solver.formats.sheets.test_other_workbooks import SPACES, ods, ods_cell, xls
from tests.solver.formats.support import workbook, zipped

UNCALCULATED = "holds a formula that was not calculated"


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def xlsx(touch_up=lambda book, lanes: None, replaced=None, renamed=None, **sheets):
    """The usual sheets, with some text replaced in every part, and some parts renamed."""
    sheets = {name: rows(text) for name, text in ({"Lanes": LANES, "Demand": DEMAND} | sheets).items()}
    parts = parts_of(workbook(sheets, lambda book, sheets: touch_up(book, sheets["Lanes"])))
    for old, new in (replaced or {}).items():
        assert any(old in text for text in parts.values())
        parts = {name: text.replace(old, new) for name, text in parts.items()}
    return {"plan.xlsx": zipped({(renamed or {}).get(name, name): text for name, text in parts.items()})}


def with_part(files, name, text):
    return {file: zipped(parts_of(data) | {name: text}) for file, data in files.items()}


def ods_lane(unit_cost):
    return ods(ods_cell("Oslo"), ods_cell("Bern"), ods_cell(1), ods_cell(1), unit_cost)


def ods_formula(values='office:value-type="float" office:value="0"', shown="<text:p>0</text:p>"):
    return ods_lane(f'<table:table-cell table:formula="of:=1-1" {values}>{shown}</table:table-cell>')


def xls_formula(result=None, flags=0):
    files = xls(lambda lanes: lanes.write(3, 4, xlwt.Formula("1-1")))
    blank = struct.pack("<QH", 0xFFFF000000000003, 0)
    assert files["plan.xls"].count(blank) == 1
    saved = blank if result is None else struct.pack("<dH", result, flags)
    return {"plan.xls": files["plan.xls"].replace(blank, saved)}


def formula(book, lanes):
    lanes.write_formula("E4", "=1-1")


def manual(book, lanes):
    book.set_calc_mode("manual")
    formula(book, lanes)


def alike(book, lanes):
    for line in (2, 3, 4):
        lanes.write_formula(f"E{line}", f"=D{line}/50", None, 1)


def unit_costs(files, **hints):
    return [edge["unit_cost"] for edge in read_upload(files, hints=Hints(**hints)).document["edges"]]


NEVER_CALCULATED = {
    "zero": xlsx(formula),
    "manual": xlsx(manual),
    "one value for all": xlsx(alike),
    "the rest of an array": xlsx(lambda book, lanes: lanes.write_array_formula("E2:E4", "=C2:C4", None, 9)),
    "no value": xlsx(formula, {"<f>1-1</f><v>0</v>": "<f>1-1</f><v/>"}),
    "blank text": xlsx(formula, {'"E4"><f>1-1</f><v>0</v>': '"E4" t="str"><f>1-1</f><v/>'}),
    "an id": xlsx(lambda book, lanes: lanes.write_formula("B4", "=B3")),
    "xls, blank": xls_formula(),
    "xls, zero": xls_formula(0, flags=3),
    "ods, not shown": ods_formula(shown=""),
    "ods, no value": ods_formula('office:value-type="float"'),
    "ods, its own text": ods_formula(shown="<text:p>=1-1</text:p>"),
    "ods, by a library": with_part(ods_formula(), "meta.xml", "<meta:generator>ODFPY/1.4</meta:generator>"),
}


@pytest.mark.parametrize("files", NEVER_CALCULATED.values(), ids=NEVER_CALCULATED)
def test_a_formula_that_was_never_calculated_is_refused(files):
    assert UNCALCULATED in refusal(read_upload, files)


CALCULATED = {
    "xlsx": xlsx(formula, {' fullCalcOnLoad="1"': ""}),
    "manual": with_part(xlsx(manual), "xl/calcChain.xml", "<calcChain/>"),
    "xls": {"plan.xls": xls_formula(0, 3)["plan.xls"] + "\5SummaryInformation".encode("utf-16-le")},
    "ods": ods_formula(),
}


@pytest.mark.parametrize("files", CALCULATED.values(), ids=CALCULATED)
def test_a_formula_that_was_calculated_to_zero_is_zero(files):
    assert unit_costs(files)[-1] == 0


def test_formulas_that_are_not_read_need_no_value():
    def total(book, lanes):
        lanes.write_row("A5", ["Total", None, "=SUM(C2:C4)", "=SUM(D2:D4)"])

    assert read_upload(xlsx(total)).document == read().document


@pytest.mark.parametrize("cell", ["#REF!", ""])
@pytest.mark.parametrize(
    ("name", "text", "place"),
    [
        ("Demand", "Product|Origin|Destination|Demand|Demand (High)\nsalt|Oslo|Rome|30", "E2"),
        ("Costs", "From|Bonn|Rome|Bern\nOslo|1|2", "D2"),
        ("Costs", "From|Bonn|Rome\nOslo|1|2|3", "D1"),
        ("Costs", "From|Bonn|Rome\nOslo", "B2"),
        ("Lanes", LANES, "E1"),
        ("Nodes", "Node|Coordinates\nOslo\nBonn|50.7, 7.1\nRome|41.9, 12.5", "B2"),
    ],
)
def test_a_cell_with_no_value_is_neither_a_remark_nor_a_name(name, text, place, cell):
    def write(book, sheets):
        sheets[name].write_formula(place, "=Z9", None, cell)

    sheets = {"Lanes": None if name == "Costs" else LANES, name: text}
    assert (cell or UNCALCULATED) in refusal(read, sheets, write)


ERRORS = [
    *(
        (text, ods_formula(shown=f"<text:p>{text}</text:p>"))
        for text in ("#DIV/0!", "Err:502", "#NV", "#¡REF!")
    ),
    (
        "#N/A",
        ods_formula('office:value-type="boolean" office:boolean-value="false"', "<text:p>#N/A</text:p>"),
    ),
    ("#NUM!", xlsx(replaced={'"E4"><v>4': '"E4"><v>#NUM!'})),
    ("", xlsx(replaced={'"E4"><v>4': '"E4" t="e"><v>'})),
    ("#NOM?", xlsx(lambda book, lanes: lanes.write_string("B4", "#NOM?"))),
    ("#N/A", xls(lambda lanes: lanes.row(3).set_cell_error(4, "#N/A!"))),
]


@pytest.mark.parametrize(("text", "files"), ERRORS, ids=[text for text, _ in ERRORS])
def test_an_error_is_refused_however_it_is_saved(text, files):
    assert f"holds the error {text}".strip() in refusal(read_upload, files)


def formatted(number, code, header="Fixed cost", **hints):
    """One lane's amount, as .xlsx and as .xls."""
    other = "Unit cost (€)" if "€" in header else "Unit cost"
    lanes = f"From|To|{other}|{header}\nOslo|Rome|1"
    demand = "Origin|Destination|Demand\nOslo|Rome|3"

    def write(book, sheet):
        sheet.write("D2", number, book.add_format({"num_format": code}))

    book, data = xlwt.Workbook(), io.BytesIO()
    for name, text in (("Lanes", lanes), ("Demand", demand)):
        sheet = book.add_sheet(name)
        for line, row in enumerate(rows(text)):
            for column, cell in enumerate(row):
                sheet.write(line, column, cell)
    book.get_sheet(0).write(1, 3, number, xlwt.easyxf(num_format_str=code))
    book.save(data)
    first, second = (
        read_upload(files, hints=Hints(**hints)).document["edges"][0]
        for files in (xlsx(write, Lanes=lanes, Demand=demand), {"plan.xls": data.getvalue()})
    )
    assert first == second
    return next(first[key] for key in ("fixed_cost", "capacity", "distance") if key in first)


STEPPED = '[>=1000000]0.0,,"M";[>=1000]0.0,"k";0'


@pytest.mark.parametrize(
    ("number", "code", "header", "amount"),
    [
        *(
            (82, code, "Fixed cost", 82_000)
            for code in (
                '#,##0" k€"',
                "0\\ k\\€",
                "0 [$k€-407]",
                '0" TEUR"',
                '0" T€"',
                '0" Tsd. €"',
                '"$"0"K"',
            )
        ),
        *(
            (1.1, code, "Fixed cost", 1_100_000)
            for code in ('0.0"M"', '0.0" Mio. €"', '0.0" MEUR"', '"£"0.0"m"', '0.0"m"', 'General" million"')
        ),
        *((82, f'0" {unit}"', "Capacity", 82) for unit in ("km", "kg", "m", "m³", "MW", "kt", "T", "Mbit/s")),
        *((82, f'0" {unit}"', "Fixed cost", 82) for unit in ("€/m", "€ p.m.", "kr", "MXN", "TRY", "CR")),
        *(
            (82, code, "Fixed cost", 82)
            for code in ("[$B/.-180A] 0", "0 [$K-455]", '"K"#,##0', '$0.00" M.N."', '$0" MN"', "0.0E+00")
        ),
        (82, '0" M/T"', "Capacity", 82),
        (82, '0" k units"', "Capacity", 82_000),
        (82, '0" kTEU"', "Capacity", 82_000),
        (82, '0"万円"', "Fixed cost", 820_000),
        (82_400, '0\\.0,"万"', "Fixed cost", 82_400),
        (824_000, '0\\.00," Lakh"', "Fixed cost", 824_000),
        (82_400, '#\\.##0" k€"', "Fixed cost", 82_400_000),
        (100, '0" mi"', "Distance", 160.9344),
        (100, '0" mi"', "Distance (miles)", 160.9344),
        (82_400, '#,##0," k€"', "Fixed cost", 82_400),
        (82_400, "#,##0,", "Fixed cost", 82_400),
        (82_400, '0.0,,"M"', "Fixed cost", 82_400),
        (82_400, STEPPED, "Fixed cost", 82_400),
        (82, STEPPED, "Fixed cost", 82),
        (82, STEPPED, "Fixed cost (k€)", 82_000),
        (82, '0" k€"', "Fixed cost (k€)", 82_000),
        (82, "#,##0", "Fixed cost (k€)", 82_000),
        (82_400, "#,##0,", "Fixed cost (k€)", 82_400),
        (82_400, '#,##0," k€"', "Fixed cost (k€)", 82_400),
        (1500, '0.0," M€"', "Fixed cost (k€)", 1_500_000),
        (12_500, '0.0," km"', "Distance", 12.5),
        ("82 TEUR", "General", "Fixed cost", 82_000),
    ],
)
def test_a_multiple_counts_once(number, code, header, amount):
    assert formatted(number, code, header) == amount


def test_a_cells_currency_shows_that_it_is_not_in_the_thousands_of_another_column():
    def euros(book, lanes):
        lanes.write_column("E2", [1, 2, 3], book.add_format({"num_format": '0" €"'}))

    loaded = read_upload(xlsx(euros, Lanes=LANES.replace("Fixed cost", "Fixed cost (k€)")))
    assert loaded.instance.fixed_cost.tolist() == [100_000, 200_000, 500_000]


def test_a_stated_factor_stands_in_for_the_formats_and_a_header_must_agree_with_it():
    assert formatted(82, '0" k€"', "Rent", map=["Rent=fixed_cost*1000"]) == 82_000
    assert formatted(82, '0" k€"', "Rent", map=["Rent=fixed_cost"]) == 82_000
    assert "its header says 1000" in refusal(formatted, 82, '0" M€"', "Fixed cost (k€)")


@pytest.mark.parametrize(
    ("number", "shown", "divisor", "amount"),
    [
        (82, "82 k€", None, 82_000),
        (82_400, "82 k€", None, 82_400),
        (1.1, "1,1 Mio", None, 1_100_000),
        (82, "82 kg", None, 82),
        (1500, "1,500 k€", 1, 1_500_000),
        (1500, "1,500 k€", 1000, 1500),
        (30, "0.0 M", 1_000_000, 30),
    ],
)
def test_a_multiple_in_an_ods_file(number, shown, divisor, amount):
    styles = f"""<office:styles {SPACES} xmlns:s="urn:s">
    <s:number-style s:name="N"><s:number s:display-factor="{divisor or 1}"/></s:number-style>
    <s:style s:name="own" s:family="table-cell" s:data-style-name="N"/></office:styles>"""
    cell = ods_cell(number, shown=shown)
    cell = cell.replace("office:value=", 'table:style-name="own" office:value=') if divisor else cell
    assert unit_costs(with_part(ods_lane(cell), "styles.xml", styles))[-1] == amount


POINT_AMONG_DIGITS = '<s:embedded-text s:position="2">.</s:embedded-text>'


@pytest.mark.parametrize(
    ("number", "shown", "parts", "amount"),
    [
        (824_000, "8.24 Lakh", f'<s:number s:display-factor="1000">{POINT_AMONG_DIGITS}</s:number>', 824_000),
        (82, "82,000", "<s:number/><s:text>,000</s:text>", 82_000),
        (82, "82 K", "<s:number/><s:text> </s:text><s:currency-symbol>K</s:currency-symbol>", 82),
        (82, "K82", "", 82),
        (82, "8.20E+01", "", 82),
        (82.5, "82 1/2", "", 82.5),
    ],
)
def test_what_stands_beside_or_among_the_digits_in_an_ods_file(number, shown, parts, amount):
    styles = f"""<office:styles {SPACES} xmlns:s="urn:s"><s:number-style s:name="N">{parts}</s:number-style>
    <s:style s:name="own" s:family="table-cell" s:data-style-name="N"/></office:styles>"""
    cell = ods_cell(number, shown=shown).replace("office:value=", 'table:style-name="own" office:value=')
    assert unit_costs(with_part(ods_lane(cell), "styles.xml", styles))[-1] == amount


def test_a_comparison_in_an_ods_file_is_no_amount():
    files = ods_formula('office:value-type="float" office:value="1"', "<text:p>TRUE</text:p>")
    assert "must be a number, not TRUE" in refusal(read_upload, files)


def in_units(column, *units, **sheets):
    def write(book, lanes):
        for line, unit in enumerate(units, 2):
            lanes.write(f"{column}{line}", 50, book.add_format({"num_format": f'0" {unit}"'}))

    return xlsx(write, **sheets)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (in_units("C", "Gbps", "Gbps", "Mbps"), 'row 4, column C (Capacity): is shown in "Mbps"'),
        (in_units("E", "€", "ct"), 'row 3, column E (Unit cost): is shown in "ct"'),
        (in_units("C", "kg", Lanes=LANES.replace("Capacity", "Capacity (t)")), 'is shown in "kg"'),
        (in_units("C", "kt", Demand=DEMAND.replace("Demand", "Demand (t)")), "counts by t, but"),
        (in_units("E", "€/100 kg"), "seems to be scaled"),
        (in_units("E", "%"), "is a percentage (50%)"),
    ],
)
def test_units_in_number_formats_are_checked_as_those_in_headers_are(files, cause):
    assert cause in refusal(read_upload, files)


def test_formats_that_agree_are_read_without_a_warning():
    loaded = read_upload(in_units("E", "€", "€/t", "EUR per tonne"))
    assert [edge["unit_cost"] for edge in loaded.document["edges"]] == [50] * 3
    assert not loaded.warnings


def test_a_module_of_macros_is_no_sheet():
    module = '<sheet name="Module1" sheetId="9" state="veryHidden" r:id=""/></sheets>'
    assert read_upload(xlsx(replaced={"</sheets>": module})).document == read().document


STRICT = {
    "schemas.openxmlformats.org/spreadsheetml/2006": "purl.oclc.org/ooxml/spreadsheetml",
    "schemas.openxmlformats.org/officeDocument/2006": "purl.oclc.org/ooxml/officeDocument",
}


@pytest.mark.parametrize("text", ["10:30:00.000", "T10:30:00Z", "24:00:00", "PT36H30M", "P1Y", "2030-01-31"])
def test_a_strict_workbooks_times_are_read_but_are_no_amounts(text):
    def strict(number):
        return xlsx(replaced=STRICT | {f"><v>{number}</v>": f' t="d"><v>{text}</v>'}, Notes="Saved at|777")

    assert read_upload(strict(777)).document == read().document
    assert "time" in refusal(read_upload, strict(500))


def test_a_strict_workbooks_dates_are_periods():
    history = "Date|Product|Demand\n777|salt|5\n888|salt|7\n777|tea|1\n888|tea|2"
    dates = {
        "><v>777<": ' t="d"><v>2030-01-31T23:59:59.99999999<',
        "><v>888<": ' t="d"><v>2030-03-01T00:00:00Z<',
    }
    loaded = read_upload(xlsx(replaced=STRICT | dates, History=history))
    assert loaded.instance.scenario_ids == ("2030-02-01", "2030-03-01")


def test_a_duration_is_no_number():
    assert "time" in refusal(formatted, 0.5, "[h]")


SHEET, BOOK, LINKS = "xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
PACKAGES = {
    "another name": ({BOOK: "xl/main.xml"}, {BOOK: "xl/main.xml", LINKS: "xl/_rels/main.xml.rels"}),
    "by content type": (
        {"/" + BOOK: "/xl/main.xml"},
        {BOOK: "xl/main.xml", LINKS: "xl/_rels/main.xml.rels", "_rels/.rels": "lost"},
    ),
    "another folder": (
        {
            BOOK: "book/main.xml",
            'Target="worksheets': 'Target="../xl/./worksheets',
            'Target="s': 'Target="/xl/s',
        },
        {BOOK: "book/main.xml", LINKS: "book/_rels/main.xml.rels"},
    ),
    "strings and styles": (
        {"sharedStrings.xml": "text.xml", "styles.xml": "looks.xml"},
        {"xl/sharedStrings.xml": "xl/text.xml", "xl/styles.xml": "xl/looks.xml"},
    ),
    "encoded target": ({"sheet1.xml": "L%C3%A4nder%201.xml"}, {SHEET: "xl/worksheets/Länder 1.xml"}),
    "encoded name": ({"sheet1.xml": "my%20lanes.xml"}, {SHEET: "xl/worksheets/my%20lanes.xml"}),
    "letter case": ({"worksheets/sheet1": "/XL/Worksheets/SHEET1"}, {BOOK: "XL/Workbook.xml"}),
    "like an ods file's": ({"worksheets/sheet1.xml": "/content.xml"}, {SHEET: "content.xml"}),
}


@pytest.mark.parametrize(("replaced", "renamed"), PACKAGES.values(), ids=PACKAGES)
def test_parts_are_found_whatever_they_are_called(replaced, renamed):
    def thousands(book, lanes):
        lanes.write("E4", 4, book.add_format({"num_format": '0" k"'}))

    assert unit_costs(xlsx(thousands, replaced, renamed)) == [1.5, 2, 4000]


@pytest.mark.parametrize(("text", "horizon"), [("1,250", 1.25), ("1.250", 1.25)])
def test_a_stated_setting_follows_a_stated_decimal_comma(text, horizon):
    settings = {"horizon": text, "decimal": "comma"}
    assert read_only({"Lanes": LANES, "Demand": DEMAND}, settings=settings).instance.horizon == horizon
