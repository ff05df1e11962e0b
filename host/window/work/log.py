"""The log of Merikomi's own faults. It has no Qt, so that it can also tell why the window did not start."""

import io
import sys
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import TextIO

from merikomi.analysis.core.messages import msg

_LONGEST_BYTES = 1_000_000


def log_path() -> Path:
    from platformdirs import user_log_path  # slow to import, and `--help` comes through here

    return user_log_path("Merikomi", appauthor=False) / "window.log"


def open_log() -> TextIO:
    """For appending. A long one makes way for a new one, and is kept until that is long in its turn."""
    path = log_path()
    path.parent.mkdir(parents=True, exist_ok=True)
    with suppress(OSError):
        if path.stat().st_size > _LONGEST_BYTES:
            path.replace(path.with_suffix(".old.log"))
    return path.open("a", encoding="utf-8", errors="backslashreplace")


def heading() -> str:
    """It asks nothing of the rest of Merikomi, which may be what has failed to load."""
    from importlib.metadata import version

    when = datetime.now().astimezone().isoformat(timespec="seconds")
    return f"--- {when}, merikomi {version('merikomi')}, Python {sys.version.split()[0]} on {sys.platform}\n"


def fault(error: BaseException) -> str:
    """As `logged`, and on the console too."""
    if not isinstance(sys.stderr, LogStream | None):
        traceback.print_exception(error)
    return logged(error)


def logged(error: BaseException) -> str:
    """Log an error that is no mistake of the user's. Returns what to tell them."""
    try:
        with open_log() as log:
            log.write(heading())
            traceback.print_exception(error, file=log)
    except OSError:
        return msg("Merikomi has a fault: {error}", error=repr(error))
    return msg("Merikomi has a fault: {error}. The details are in {path}", error=repr(error), path=log_path())


class LogStream(io.TextIOBase):
    """Stands in for a console that is not there."""

    def write(self, text: str) -> int:
        with suppress(OSError), open_log() as log:
            log.write(text)
        return len(text)
