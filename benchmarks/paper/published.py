"""The tables of Umetani, Yagiura and Ibaraki's paper on the LP-based local search, by class."""

from typing import NamedTuple


class Means(NamedTuple):
    patterns: float
    stock: float


class Comparison(NamedTuple):
    """A row of Table 2. The local search's entries are for n = β, β - 1 and β - 2."""

    shp: Means
    kombi: Means
    stock: tuple[float, float, float]
    feasible: tuple[int, int, int] = (100, 100, 100)


# Pivots per LP: revised simplex from cold, then the criss-cross re-solve.
TABLE_1 = {
    7: (11.99, 1.27),
    8: (14.14, 0.88),
    9: (19.46, 0.88),
    10: (31.48, 1.19),
    11: (52.16, 0.84),
    12: (73.23, 1.64),
}

TABLE_2 = {
    1: Comparison(Means(4.25, 11.62), Means(3.40, 11.49), (12.54, 14.72, 17.74), (100, 97, 53)),
    2: Comparison(Means(6.33, 111.81), Means(7.81, 110.25), (113.09, 113.87, 116.25)),
    3: Comparison(Means(5.89, 22.37), Means(5.89, 22.13), (23.93, 24.53, 26.11)),
    4: Comparison(Means(8.98, 218.94), Means(14.26, 215.93), (220.34, 221.29, 223.57)),
    5: Comparison(Means(9.03, 43.60), Means(10.75, 42.96), (48.03, 50.09, 52.18)),
    6: Comparison(Means(13.45, 430.79), Means(25.44, 424.71), (436.06, 438.18, 440.60)),
    7: Comparison(Means(10.33, 52.19), Means(7.90, 50.21), (51.32, 50.57, 51.72), (94, 82, 60)),
    8: Comparison(
        Means(11.46, 520.36), Means(9.96, 499.52), (507.94, 511.57, 501.76), (100, 100, 93)
    ),
    9: Comparison(Means(19.22, 97.96), Means(15.03, 93.67), (96.88, 98.51, 99.72), (100, 99, 98)),
    10: Comparison(Means(21.74, 973.63), Means(19.28, 932.32), (946.93, 946.48, 952.55)),
    11: Comparison(
        Means(36.29, 187.37), Means(28.74, 176.97), (185.92, 187.24, 189.64), (100, 100, 99)
    ),
    12: Comparison(Means(40.53, 1865.41), Means(37.31, 1766.20), (1782.34, 1784.14, 1788.58)),
    13: Comparison(Means(10.55, 65.41), Means(8.97, 63.27), (64.24, 63.43, 60.80), (98, 87, 49)),
    14: Comparison(
        Means(10.95, 654.80), Means(10.32, 632.12), (637.22, 637.29, 623.87), (99, 97, 90)
    ),
    15: Comparison(
        Means(20.30, 124.36), Means(16.88, 119.93), (121.74, 122.23, 121.87), (97, 95, 91)
    ),
    16: Comparison(
        Means(21.09, 1240.39), Means(19.91, 1191.80), (1207.24, 1209.46, 1198.64), (100, 100, 97)
    ),
    17: Comparison(
        Means(38.52, 238.06), Means(31.46, 224.68), (236.15, 236.69, 238.44), (100, 99, 99)
    ),
    18: Comparison(Means(40.38, 2366.95), Means(38.28, 2242.40), (2265.84, 2268.52, 2279.58)),
}

# Seconds for an instance: SHP, KOMBI and the local search at n = β.
TABLE_3 = {
    1: (0.04, 0.14, 0.11),
    2: (0.08, 1.14, 0.50),
    3: (1.56, 1.74, 1.75),
    4: (1.57, 16.00, 11.38),
    5: (631.74, 38.03, 20.89),
    6: (107.11, 379.17, 279.33),
    7: (0.00, 0.07, 0.08),
    8: (0.00, 0.20, 0.13),
    9: (0.01, 1.34, 1.00),
    10: (0.02, 3.25, 1.51),
    11: (0.09, 36.27, 10.49),
    12: (0.14, 76.31, 18.08),
    13: (0.00, 0.08, 0.07),
    14: (0.00, 0.13, 0.11),
    15: (0.01, 1.81, 1.22),
    16: (0.01, 2.60, 1.69),
    17: (0.06, 50.93, 14.90),
    18: (0.10, 70.94, 23.09),
}
