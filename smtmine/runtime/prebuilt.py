"""Compiled kernels in an installation that is read-only, such as a container image.

Numba reads no cache that it cannot also write, so it would compile everything on every start.
The image sets NUMBA_CACHE_LOCATOR_CLASSES to the class below, which gives Numba a temporary folder
of links to the kernels that were compiled when the image was built.
"""

import atexit
import functools
import os
import shutil
import tempfile
from pathlib import Path

from numba.core.caching import InTreeCacheLocator

_SHARED_MEMORY = "/dev/shm"  # writable even under `docker run --read-only`


class PrebuiltLocator(InTreeCacheLocator):
    def get_cache_path(self) -> str:
        return _writable_view(super().get_cache_path())


@functools.cache
def _writable_view(cache: str) -> str:
    parent = _SHARED_MEMORY if os.access(_SHARED_MEMORY, os.W_OK) else None
    view = tempfile.mkdtemp(prefix="smtmine-kernels-", dir=parent)
    atexit.register(shutil.rmtree, view, ignore_errors=True)
    for file in Path(cache).glob("*.nb[ic]"):
        Path(view, file.name).symlink_to(file)  # Numba replaces files; it never writes into one
    return view
