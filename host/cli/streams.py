"""Standard output and error: their encoding, and what stands in for them under pythonw, which has none."""

import codecs
import io
import os
import stat
import sys
import unicodedata
from contextlib import suppress

from merikomi.host.window.work.log import LogStream

_MB_ICONERROR = 0x10


def prepare_streams() -> None:
    """A Windows console takes Unicode as it is. Files get UTF-8, and so do pipes but for `pipe_encoding`."""
    codecs.register_error("merikomi-nearest", _nearest)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, LogStream())
        elif isinstance(stream, io.TextIOWrapper):
            encoding = pipe_encoding(_code_page()) if _is_pipe(stream) else "utf-8"
            errors = "surrogateescape" if encoding == "utf-8" else "merikomi-nearest"
            stream.reconfigure(encoding=encoding, errors=errors)


def pipe_encoding(code_page: int) -> str:
    """`more`, `findstr` and PowerShell read a pipe in the console's code page.

    One without Japanese would lose members' names, so it gets UTF-8, as does a program that asks for that.
    """
    asked = os.environ.get("PYTHONIOENCODING", "").lower().startswith("utf")
    if code_page not in (0, 65001) and not asked and os.environ.get("PYTHONUTF8") != "1":
        with suppress(LookupError, UnicodeError):
            "あ".encode(f"cp{code_page}")
            return f"cp{code_page}"
    return "utf-8"


def has_console() -> bool:
    """Started by another program, pythonw may have streams that nobody reads."""
    return not (isinstance(sys.stderr, LogStream) or sys.executable.lower().endswith("pythonw.exe"))


def to_the_user(problem: str) -> None:
    """Without a console it also gets a box: Windows' own, since it may be Qt that has failed."""
    print(problem, file=sys.stderr)
    if sys.platform == "win32" and not has_console():
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, problem, "Merikomi", _MB_ICONERROR)


def _code_page() -> int:
    """0 without a Windows console."""
    if sys.platform == "win32":
        import ctypes

        return int(ctypes.windll.kernel32.GetConsoleOutputCP())
    return 0


def _is_pipe(stream: io.TextIOWrapper) -> bool:
    try:
        return stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    except (OSError, ValueError):
        return False


def _nearest(error: UnicodeError) -> tuple[str, int]:
    """For a letter that the code page lacks: mm² becomes mm2, and what has no such twin its \\u number."""
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    twin = unicodedata.normalize("NFKC", letter)
    return twin if twin.isascii() else ascii(letter)[1:-1], error.start + 1
