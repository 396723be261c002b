import csv
import io
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.formats.csv_text import guard, short_degrees, to_csv, unguard


@pytest.mark.parametrize("text", ["=cmd|' /C calc'!A0", "+1+1", "-a", "@SUM(A1)", "\t=1", " =1", "'=1"])
def test_formulas_stay_text(text):
    assert list(csv.reader(io.StringIO(to_csv(["name"], [[text]])))) == [["name"], [f"'{text}"]]


def test_numbers_and_plain_text_are_untouched():
    row = [-1.5, np.float64(0.1) + 0.2, np.int64(-3), "-2.50", None, 'a "b", c']
    assert to_csv("abcdef", [row]) == 'a,b,c,d,e,f\n-1.5,0.30000000000000004,-3,-2.50,,"a ""b"", c"\n'


@given(st.text("'=+-@# a1\t"))
def test_the_guard_can_be_undone(text):
    assert unguard(guard(text)) == text


@given(st.integers(-360_000, 360_000))
def test_degrees_come_back_as_they_were_typed(thousandths):
    assert short_degrees(math.radians(thousandths / 1000)) == thousandths / 1000
