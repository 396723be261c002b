"""Counts the kernel's floating-point instructions by register width, to show that it is vectorised.

    python benchmarks/assembly.py
    NUMBA_CPU_NAME=haswell NUMBA_CPU_FEATURES=+avx2,+fma python benchmarks/assembly.py

The scalar ones prepare each constellation, outside the loops over time.
"""

import re
from collections import Counter

import numba
import numpy as np
from workload import PAPER77, STUDY, plain_sites, print_table

from piggynav.coverage.kernel import dop as kernel
from piggynav.coverage.kernel.evaluator import Evaluator

ARITHMETIC = re.compile(
    r"^\s+v?(?:fn?m(?:add|sub)\d*|add|sub|mul|div|sqrt|rsqrt(?:14)?)([ps])([sd])\s.*%([xyz]mm)", re.MULTILINE
)
WIDTHS = ("scalar", "xmm", "ymm", "zmm")

# Code that is loaded from the cache cannot be inspected.
kernel._evaluate = numba.njit(error_model="numpy", _nrt=False)(kernel._evaluate.py_func)
rows = []
for precision in (np.float32, np.float64):
    Evaluator(plain_sites(np.zeros(1), np.zeros(1)), STUDY.to_service(), np.zeros(1), (), precision).dop(
        PAPER77
    )
    found = ARITHMETIC.findall(kernel._evaluate.inspect_asm(kernel._evaluate.signatures[-1]))
    counts = Counter("scalar" if packed == "s" else register for packed, _, register in found)
    rows.append((precision.__name__, *(counts[width] for width in WIDTHS)))
print_table(("kernel", *WIDTHS), rows)
