"""When a file last changed in any way. Unlike the modification time, no tagger puts this back."""

import ctypes
import os
import sys
from functools import cache
from typing import Any

_READ_ATTRIBUTES, _SHARE_ALL, _OPEN_EXISTING, _BASIC_INFO = 0x80, 7, 3, 0


def change_time(path: bytes, status: os.stat_result) -> int:
    if sys.platform == "win32":  # There, `st_ctime` is the time of creation.
        return _asked_of_windows(os.fsdecode(path))
    return status.st_ctime_ns


def _asked_of_windows(path: str) -> int:
    """0 where the drive keeps none. Asking for attributes alone sets off no virus scan."""
    kernel = _kernel()
    handle = kernel.CreateFileW(path, _READ_ATTRIBUTES, _SHARE_ALL, None, _OPEN_EXISTING, 0, None)
    if handle in (None, ctypes.c_void_p(-1).value):
        return 0
    times = (ctypes.c_int64 * 5)()  # FILE_BASIC_INFO: creation, access, write, change, attributes.
    kernel.GetFileInformationByHandleEx(
        ctypes.c_void_p(handle), _BASIC_INFO, times, ctypes.sizeof(times)
    )
    kernel.CloseHandle(ctypes.c_void_p(handle))
    return int(times[3])


@cache
def _kernel() -> Any:
    kernel = vars(ctypes)["WinDLL"]("kernel32")
    kernel.CreateFileW.restype = ctypes.c_void_p
    return kernel
