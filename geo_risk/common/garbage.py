"""The garbage collector's setting, for processes that are ours alone."""

import atexit
import gc


def sweep_seldom() -> None:
    # A run makes millions of objects and keeps them, so frequent sweeps find nothing and cost a tenth of its time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)  # spares the last sweep too
