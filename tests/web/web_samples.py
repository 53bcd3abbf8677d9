"""Cut lists for the page's tests."""

import random
import time


def random_orders(n_rows, n_materials=1):
    draw = random.Random(1)
    rows = [
        f"P{row},M{row % n_materials},{draw.randint(300, 2900)},{draw.randint(5, 90)}\n"
        for row in range(n_rows)
    ]
    return "Label,Material,Length (mm),Qty\n" + "".join(rows)


HARD = random_orders(40)
"""Its search does not end by a proof."""

# For each trade: its file, the fields to fill in, and the materials and pieces that it orders.
TRADES = {
    "mill": (
        "Order,Customer,Width (mm),Rolls\nK-1,Ames,1900,24\nK-2,Bell,1450,30\nK-3,Cole,1100,18\n",
        {"Stock length": "5600", "End trim": "25"},
        (1, 72),
    ),
    "rebar": (
        "Schedule, raft\nBar mark,Type and size,Total no.,Length of each bar (mm)\n"
        "01,H12,40,3100\n02,H12,25,4400\n03,H20,16,5250\n",
        {"Stock length": "12 m"},
        (2, 81),
    ),
    "windows": (
        "Window;Part;Profile;Length;Qty;Angle L;Angle R\n"
        "W1;Head;F-70;1204,5;2;45;45\nW1;Jamb;F-70;1480;2;45;45\nW1;Bead;B-20;1100;4;90;90\n",
        {"Stock length": "6500", "Blade width (kerf)": "4"},
        (2, 8),
    ),
    "woodworker": (
        'Part,Length,Qty\nLeg,"29 1/2""",4\nRail,"4\' 2""",6\n',
        {"Stock length": "8 ft@4; 12 ft@6.5", "Blade width (kerf)": "1/8 in"},
        (1, 10),
    ),
}


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
