"""How hot loops are compiled."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])


def compiled(function: Function) -> Function:
    """Compile `function` on first use, and keep the result on disk.

    Arithmetic may be reordered, and values must be finite. Where the install folder is read-only,
    numba keeps the result in the user's cache folder.
    """
    options = {"nogil": True, "fastmath": True, "error_model": "numpy"}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No folder at all is writable.
        return cast(Function, numba.njit(**options)(function))
