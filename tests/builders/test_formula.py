import pytest

from eqcore.builders.formula import read_number, read_time
from eqcore.errors import InputError


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("45", (45, 0, 1)),
        (" 045 min", (45, 0, 1)),
        ("0", (0, 0, 1)),
        ("x/100", (0, 0.01, 1)),
        ("Flow ÷ 1,000 + 2", (2, 0.001, 1)),
        ("10+.02f", (10, 0.02, 1)),
        ("1e-2 f", (0, 0.01, 1)),
        ("f/2 + 3f", (0, 3.5, 1)),
        ("(1/2)f", (0, 0.5, 1)),
        ("3 − 1 + 2f²", (2, 2, 2)),
        ("5(1+0.15(v/10)^4)", (5, 0.75e-4, 4)),
    ],
)
def test_a_time_is_read_as_people_write_it(text, expected):
    assert read_time(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        *[(text, "such as 45") for text in ("", "10 +", "1 000", "1/0", "2^f", "9^9^9^9", "1e999")],
        *[(text, "such as 45") for text in ("print(1)", "f.e", "(1+f)^2", "(-1)^.5", "7//2", "٣")],
        ("0,500", "with a point"),
        ("1,5 + f", "with a point"),
        ("1/2f", "brackets"),
        ("10 - f", "fall"),
        ("-3", "below 0"),
        ("f + f^2", "one power"),
        ("100/f", "from 1 to 10"),
    ],
)
def test_a_time_that_cannot_be_read_gets_advice(text, advice):
    with pytest.raises(InputError, match=advice):
        read_time(text)


def test_a_number_may_be_a_sum_but_holds_no_flow():
    assert read_number("4,000") == read_number("2 × 2e3") == 4000
    with pytest.raises(InputError, match="Write a number"):
        read_number("2f")
