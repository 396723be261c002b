"""A workbook means what it shows, in each format."""

import io
from datetime import datetime, timedelta

import numpy as np
import pytest
import xlsxwriter
import xlwt

from piggynav.errors import InputError
from piggynav.orbits.time import to_iso

from .samples import ods_of

RIDE = ["Altitude", "Inclination (deg)"]


def as_xlsx(rows, merged=(), hidden=()):
    """A cell is a value, or a value and its format."""
    with xlsxwriter.Workbook(saved := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for top, left, bottom, right in merged:
            sheet.merge_range(top, left, bottom, right, "")
        for row, cells in enumerate(rows):
            sheet.set_row(row, options={"hidden": row in hidden})
            for column, cell in enumerate(cells):
                value, form = cell if isinstance(cell, tuple) else (cell, "General")
                sheet.write(row, column, value, book.add_format({"num_format": form}))
    return saved.getvalue()


def as_xls(rows, merged=(), hidden=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data", cell_overwrite_ok=True)
    for top, left, bottom, right in merged:
        sheet.merge(top, bottom, left, right)
    for row, cells in enumerate(rows):
        sheet.row(row).hidden = row in hidden
        for column, cell in enumerate(cells):
            value, form = cell if isinstance(cell, tuple) else (cell, "General")
            sheet.write(row, column, value, xlwt.easyxf(num_format_str=form))
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize("save", [as_xlsx, as_xls])
def test_formats_merged_cells_and_hidden_rows(read_as, caplog, save):
    month, kg, millions = (
        (datetime(2028, 2, 1), "mmm\\ yyyy"),
        (300, '#,##0\\ "kg"'),
        (2_500_000, '"$"0.0,,"M"'),
    )
    rows = [
        ["Date", *RIDE, "Capacity", "Price"],
        [month, (300, '0" nmi"'), (53, "0.0°"), kg, millions],
        [(datetime(2028, 3, 1), "d mmm yy"), (600, "0.00"), 45],
        [month, 700, 45, kg, millions],
    ]
    first, second = read_as("launches", save(rows, merged=[(1, 3, 2, 3), (1, 4, 2, 4)], hidden=[3]))
    assert [to_iso(x.epoch)[:10] for x in (first, second)] == ["2028-02-29", "2028-03-01"]
    assert (first.elements[0], second.elements[0]) == pytest.approx((6378 + 555.6, 6978))
    assert [(x.seats, x.price) for x in (first, second)] == [
        (3, 2.5)
    ] * 2 and "row 4: left out" in caplog.text


def test_the_same_in_ods(read_as, caplog):
    def cell(value, shown, more=""):
        kind = (
            f'"date" office:date-value="{value}"'
            if isinstance(value, str)
            else f'"float" office:value="{value}"'
        )
        return (
            f"<table:table-cell office:value-type={kind} {more}><text:p>{shown}</text:p></table:table-cell>"
        )

    orbit = cell(600, "600.0") + cell(53, "53°")
    titles = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{x}</text:p></table:table-cell>'
        for x in ("Date", *RIDE, "Capacity")
    )
    body = (
        f"<table:table-row>{titles}</table:table-row>"
        f"<table:table-row>{cell('2028-02-01', 'Feb 28')}{orbit}"
        f"""{cell(300, "300 kg", 'table:number-rows-spanned="2"')}</table:table-row>"""
        f"<table:table-row>{cell('2028-03-01', '01/03/28')}{orbit}"
        '<table:covered-table-cell/></table:table-row><table:table-row table:visibility="filter">'
        f"{cell('2028-03-01', '1 Mar 28')}{orbit}</table:table-row>"
    )
    launches = read_as("launches", ods_of(body))
    assert [(to_iso(x.epoch)[:10], x.seats) for x in launches] == [("2028-02-29", 3), ("2028-03-01", 3)]
    assert "row 4: left out" in caplog.text


@pytest.mark.parametrize(
    ("cell", "degrees"),
    [
        ((33.5, '0.0"° S"'), -33.5),
        ((33.5, "\\S\\ 0.0°"), -33.5),
        ((-33.5, '0.0"N";0.0"S"'), -33.5),
        ((33.5, '0.0"N";0.0"S"'), 33.5),
        ((-33.5, "0.0°;[Red]\\-0.0°"), -33.5),
        ((-33.5, "_(* #,##0.00_);_(* \\(#,##0.00\\)"), -33.5),
        ((timedelta(hours=33.5), '[h]"°"mm\\\'ss\\""S"'), -33.5),
    ],
    ids=range(7),
)
def test_a_hemisphere_or_a_sign(read_as, cell, degrees):
    assert np.degrees(read_as("sites", as_xlsx([["lat", "lon"], [cell, 70]])).latitude) == pytest.approx(
        [degrees]
    )


@pytest.mark.parametrize(
    ("title", "cell", "said"),
    [
        ("Capacity", (2, '0 "t"'), "'t' is no known unit"),
        ("RAAN", (1030, '00"°"00"\'"'), "in the format"),
        ("Date", (datetime(2026, 3, 28), "d\\-mmm"), "may be a day or a year"),
        ("Seats", "=2+2", "never calculated"),
        ("Name", '="A"&"B"', "never calculated"),
    ],
    ids=range(5),
)
def test_what_is_shown_and_not_understood_is_refused(read_as, title, cell, said):
    with pytest.raises(InputError, match=said):
        read_as("launches", as_xlsx([[*RIDE, title], [600, 53, cell]]))


def test_a_formula_in_a_column_that_is_not_read_does_no_harm(read_as):
    assert len(read_as("launches", as_xlsx([[*RIDE, "Notes"], [600, 53, "=1+1"]]))) == 1


@pytest.mark.parametrize(
    ("upper", "lower", "nmi"),
    [
        (["Perigee", "Apogee", "Orbit"], ["Altitude (nmi)", "Altitude (nmi)", "Inclination"], True),
        (["Altitude [nmi]", "", "Inclination"], ["Perigee", "Apogee", ""], True),
        (["nmi", "", "deg"], ["Perigee", "Apogee", "Inclination"], True),
        (["Rides within 500 nmi (draft)", "", ""], ["Perigee", "Apogee", "Inclination"], False),
    ],
)
def test_a_header_of_two_rows_in_a_csv_file_too(read_as, upper, lower, nmi):
    (launch,) = read_as("launches", "\n".join(map(",".join, (upper, lower, ["500", "520", "53"]))))
    assert launch.elements[0] == pytest.approx(6378 + 510 * (1.852 if nmi else 1))


def test_a_unit_above_that_is_not_understood_is_refused(read_as):
    with pytest.raises(InputError, match="'lb' is no known unit"):
        read_as("launches", "Orbit,,Payload (lb)\nAltitude,Inclination,Capacity\n600,53,300\n")
