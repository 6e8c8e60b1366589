"""The algorithms of four EEG seizure-detection papers. The public names are listed in __init__.pyi."""

import sys

import lazy_loader

from eegrep.released import OldPaths

# Loaded on first use, so that a worker process or `eegrep list` imports only what it needs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
sys.meta_path.insert(0, OldPaths())  # first, or a moved package's modules would be loaded twice
