"""Python imports this in every process that the tests start, to collect garbage less often.

Importing pandas, matplotlib and numba makes a million objects that stay. By default, Python walks
through them again and again, which takes a sixth of a short run's time.
"""

import atexit
import gc

gc.set_threshold(50_000)
atexit.register(gc.freeze)  # else it walks through all of them once more as it ends
