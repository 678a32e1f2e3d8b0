"""Casts for kernels, typed as the plain numbers that they are there.

Numba compiles a callee once more for each narrower integer that it is passed.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

int64 = cast(Callable[[Any], int], np.int64)
boolean = cast(Callable[[Any], bool], np.bool_)
