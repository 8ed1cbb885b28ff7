"""Compile a kernel on first use, and keep the machine code wherever it can be kept."""

import contextlib
import os
import stat
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache

# Numba watches only a kernel's own file, but every kernel also holds code from this one.
_VECTOR_CODE = zlib.crc32(Path(__file__).with_name("vectors.py").read_bytes())
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


class _OptionalCache(FunctionCache):
    """A damaged cache or a full disk costs a compilation, and never the run."""

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return super()._index_key(sig, codegen), _VECTOR_CODE

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)


def _private_folder() -> str:
    """A temporary folder that nobody else can write: Numba runs what it finds there."""
    folder = Path(tempfile.gettempdir(), f"gcat-kernels-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.getuid() or found.st_mode & 0o077:
        raise PermissionError(folder)
    return str(folder)


def _cache_for(function: Callable[..., Any]) -> FunctionCache | None:
    with contextlib.suppress(RuntimeError, OSError):
        return _OptionalCache(function)
    config: Any = numba.config
    chosen = config.CACHE_DIR
    try:
        config.CACHE_DIR = _private_folder()
        return _OptionalCache(function)
    except (RuntimeError, OSError, AttributeError):  # Windows has no getuid
        return None
    finally:
        config.CACHE_DIR = chosen


def kernel(function: Callable[..., Any]) -> Any:
    """A compiled function that Python calls."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    if (cache := _cache_for(function)) is not None:
        vars(compiled)["_cache"] = cache
    return compiled


def part(function: Callable[..., Any]) -> Any:
    """A function that only kernels of the same file call, and that becomes part of them."""
    options: dict[str, Any] = _OPTIONS | {"forceinline": True, "no_cpython_wrapper": True, "_nrt": False}
    return numba.njit(**options)(function)
