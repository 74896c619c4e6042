"""How functions are compiled, and where the compiled code is kept."""

import functools
import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
from numba.extending import register_jitable

from microsim.shipped import PACKAGE

Record: TypeAlias = Any  # one element of a structured array, whose fields compiled code reads as attributes
Records: TypeAlias = Any  # an array of them
Lanes: TypeAlias = Any  # sixteen numbers, where a step takes them out one by one; elsewhere they pass for one
Function = TypeVar("Function", bound=Callable[..., Any])

# Rules never allocate, so they do without Numba's reference counting, which costs more than most of them.
# They never meet NaN either. The two flags spare `min` and `max` a test for it, and change no arithmetic.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"nnan", "nsz"}, "no_cfunc_wrapper": True}


def rule(function: Function) -> Function:
    """Compile a function that other compiled code, or Python, may call."""
    return _compiled(function, forceinline=False)  # said outright, or it would take after its caller


def inline(function: Function) -> Function:
    """A rule that runs for most people in most years, so is merged into its caller."""
    return _compiled(function, forceinline=True)


def _compiled(function: Function, **options: bool) -> Function:
    # A way in from Python is slow to compile for the engine's large tuples, so from Python its steps run as Python.
    is_step = function.__module__.startswith("microsim.engine.")
    return cast(Function, (register_jitable if is_step else numba.njit)(**_OPTIONS, **options)(function))


def kernel(function: Function) -> Function:
    """Compile an entry point from Python, and keep it on disk with all the rules that it calls."""
    dispatcher = numba.njit(function, nogil=True, error_model="numpy", no_cfunc_wrapper=True)
    folder = cache_folder()
    if folder is not None:
        # Numba reads its folder from a global setting; the user's own functions keep theirs.
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            dispatcher.enable_caching()
        finally:
            numba.config.CACHE_DIR = users_folder
    return cast(Function, dispatcher)


def is_compiled(function: Callable[..., Any]) -> bool:
    """Whether calling this kernel will be spared the compiler."""
    folder = cache_folder()
    on_disk = folder is not None and any(folder.glob(f"*/*.{function.__name__}-*.nbc"))
    return on_disk or bool(cast(Any, function).signatures)


def source_hash(package: Path = PACKAGE) -> str:
    """A hash of the source that compiled code is made from; Numba itself watches only a kernel's own file."""
    digest = hashlib.sha256(numba.__version__.encode())
    digest.update(str(package).encode())
    for pattern in ("*.py", "lanes/*.py", "law/*.py", "engine/*.py"):
        for path in sorted(package.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


@functools.cache
def cache_folder() -> Path | None:
    """A writable folder outside the install, or None if there is none and every process must compile."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folder = Path(os.environ.get("MICROSIM_CACHE") or numba.config.CACHE_DIR or home) / "microsim" / source_hash()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
