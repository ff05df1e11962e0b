"""Compiled code that makes no array, and so need not count its references to any."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from merikomi.analysis.core.compiled import compiled

_F = TypeVar("_F", bound=Callable[..., object])


def tight(function: _F) -> _F:
    """It may also round a · b + c once instead of twice."""
    loop: Any = compiled(function)
    loop.targetoptions.update(_nrt=False, fastmath={"contract"})
    return cast(_F, loop)
