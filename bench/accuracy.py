"""Print the worst error of each dd and qd operation against mpmath: `python bench/accuracy.py`."""

import math
import sys
from pathlib import Path

from tables import table

from ddcos import dd, qd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from wide_cases import NAMES, bound, worst_error


def cells(lib, name):
    return [f"2^{math.log2(x):.1f}" for x in (worst_error(lib, name, 20_000), bound(lib, name))]


rows = [[name, *cells(dd, name), *cells(qd, name)] for name in NAMES]
print(table(["", "dd, worst seen", "dd, bound", "qd, worst seen", "qd, bound"], rows))
