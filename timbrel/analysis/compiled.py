"""How hot loops are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., object])


def compiled(function: Function) -> Function:
    """Compile `function` on first use, and keep the result on disk.

    Arithmetic may be reordered, and values must be finite. Where the install folder is read-only,
    numba keeps the result in the user's cache folder.
    """
    dispatcher = numba.njit(nogil=True, fastmath=True, error_model="numpy")(function)
    with suppress(RuntimeError):  # No folder at all is writable.
        dispatcher._cache = _QuickCache(function)
    return cast(Function, dispatcher)


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Numba's own first imports the whole compiler, which is a tenth of a run's start.

    Finished code needs only the runtime that allocates its arrays.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        except Exception:  # These calls are internal to numba, and may change.
            return super().load_overload(sig, target_context)
