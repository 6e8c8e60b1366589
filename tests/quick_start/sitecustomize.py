"""The tests start hundreds of Pythons. This spares each from collecting garbage among its libraries."""

import atexit
import gc

gc.set_threshold(100_000)
atexit.register(gc.freeze)
