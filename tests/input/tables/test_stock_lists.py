"""What the prices in a list of stock are for, and how much of the stock there is."""

import io
import warnings

import pytest

import cspls
from cspls import Stock


def read(stock):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        orders = io.StringIO("Length (mm),Qty\n2900,2\n")
        problem = cspls.read(orders, stock_file=io.StringIO(stock))
    return problem.stocks, " ".join(str(warning.message) for warning in caught)


def costs(headings, first="5", second="4"):
    stocks, warning = read(f"Length (mm);Available;{headings}\n3048;;{first}\n6096;;{second}\n")
    return [stock.cost for stock in stocks], warning


@pytest.mark.parametrize(
    "heading",
    [
        "Price per kg",
        "Cost/lb",
        "Price per ton",
        "Price/MT",
        "$/cwt",
        "Price per pound",
        "Price per m²",
        "Preis €/t",
        "Kilopreis",
        "Preis je Tonne",
        "Prix au kilo",
        "Prix à la tonne",
        "Precio por tonelada",
        "Preço por quilo",
        "Цена за тонну",
        "Цена, руб/т",
        "Цена за кг",
        "kg単価",
        "キロ単価",
        "单价(元/吨)",
        "吨价",
        "EUR/kg",
    ],
)
def test_a_price_by_weight_is_in_proportion_to_length(heading):
    found, warning = costs(heading)
    assert found == [2.5, 4]
    assert "by weight" in warning


@pytest.mark.parametrize(
    "heading",
    [
        "Price per metre",
        "€/m",
        "Meterpreis",
        "Preis/lfm",
        "Preis pro Laufmeter",
        "Prix au ml",
        "Prix au mètre",
        "Precio por metro",
        "Preço/m",
        "Цена за п.м.",
        "Цена за метр",
        "m単価",
        "メートル単価",
        "每米价格",
        "元/米",
    ],
)
def test_a_price_by_the_metre(heading):
    assert costs(heading) == ([15.24, 24.384], "")


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("Price per foot", [50, 80]),
        ("$/LF", [50, 80]),
        ("Price per 100 ft", [0.5, 0.8]),
        ("Price per 1,000 ft", [0.05, 0.08]),
        *((name, [5, 4]) for name in ("Price", "Prix H.T.", "Price (pounds)", "Price in EUR")),
    ],
)
def test_other_prices(heading, expected):
    assert costs(heading) == (expected, "")


def test_the_price_of_a_piece_comes_first():
    assert costs("Price per kg;Price per bar", "1;30", "1;55") == ([30, 55], "")


def test_a_column_says_what_the_price_is_for():
    assert costs("Price;Price unit", "5;ft", "4;each") == ([50, 4], "")
    assert costs("Price;Unit", "5;kg", "4;kg")[0] == [2.5, 4]
    with pytest.raises(ValueError, match="only some prices"):
        costs("Price;Per", "5;kg", "4;bar")


@pytest.mark.parametrize("heading", ["ID", "Nr.", "Remnant", "Код", "番号", "编号", "Repère"])
def test_rows_with_ids_are_single_pieces(heading):
    stocks, warning = read(f"{heading},Length (mm)\nR1,3300\nR2,3200\nR3,3100\n")
    assert [stock.available for stock in stocks] == [1, 1, 1]
    assert "each row is one piece" in warning


def test_a_repeated_length_makes_single_pieces():
    stocks, warning = read("Length (mm)\n3300\n3200\n3300\n")
    assert [(stock.length, stock.available) for stock in stocks] == [(3300, 2), (3200, 1)]
    assert "a length is repeated" in warning


def test_other_stock_without_quantities_is_unlimited_with_a_warning():
    stocks, warning = read("Name,Length (mm)\nlong,6000\nshort,3000\n")
    assert stocks == (Stock(6000, 1), Stock(3000, 0.5))
    assert "unlimited" in warning


@pytest.mark.parametrize("cell", ["", "unlimited"])
def test_an_available_column_settles_it(cell):
    assert read(f"ID,Length (mm),Available\nR1,6000,{cell}\n") == ((Stock(6000, 1),), "")
