import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from piggynav.formats.columns_text import characters, fixed_point, joined

# Whole units of the last decimal, and less than half a one more: a tie may round either way.
DIGITS = st.tuples(st.integers(-(10**13), 10**13), st.floats(-0.45, 0.45))


@given(st.lists(DIGITS, min_size=1, max_size=9), st.integers(1, 9))
@example([(0, -0.1), (0, 0.0), (999_999, 0.4), (1_000_000, -0.4)], 6)
def test_the_lines_are_those_of_printf(digits, decimals):
    values = np.sum(digits, axis=1) / 10**decimals
    names = np.array(["x" * (1 + k) for k in range(len(values))])
    expected = [f"{name} {value:.{decimals}f}" for name, value in zip(names, values, strict=True)]
    assert joined([characters(names), fixed_point(values, decimals)]).split("\n") == expected


def test_values_beyond_a_whole_number_keep_their_spelling():
    column = fixed_point(np.array([np.nan, -np.inf, 1e20, 0.5]), 2)
    assert joined([column]) == "nan\n-inf\n100000000000000000000.00\n0.50"
