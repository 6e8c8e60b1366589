"""What a notebook calls. What runs notebooks is in `run`. Neither knows any paper by name."""

import os
import sys

_INLINE = "module://matplotlib_inline.backend_inline"

# A backend inherited from the shell may not exist here, and Matplotlib then fails as it is imported.
if "ipykernel.zmqshell" in sys.modules and "matplotlib" not in sys.modules:
    os.environ["MPLBACKEND"] = _INLINE
