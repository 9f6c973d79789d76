import math

import pytest

from reliadash import formatting


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (formatting.number(26296.85), "26,300"),
        (formatting.number(0.041234), "0.0412"),
        (formatting.number(999.9), "1,000"),
        (formatting.number(2.5e-17), "2.5e-17"),
        (formatting.number(math.nan), "–"),
        (formatting.parameter(26296.85), "26,297"),
        (formatting.percent(0.6204), "62 %"),
        (formatting.percent(0.9999996), "99.99996 %"),
        (formatting.availability(1 - 0.999742), "99.974 % (2.3 h down a year)"),
        (formatting.money(-1234567, "$"), "-$1,230,000"),
        (formatting.money(50, "EUR"), "50 EUR"),
    ],
)
def test_numbers_read_as_written_by_hand(shown, expected):
    assert shown == expected
