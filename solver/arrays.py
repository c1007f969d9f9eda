"""Names for the array types that the solver passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indices = NDArray[np.uint32]  # unsigned, so that compiled code skips the check for a negative index
Bools = NDArray[np.bool_]
