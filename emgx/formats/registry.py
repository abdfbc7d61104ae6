"""The readers. A module in one of the packages below is found without being listed anywhere."""

import importlib
import pkgutil
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from emgx.formats.options import ReadOptions
from emgx.formats.raw_table import RawTable

_PACKAGES = ("emgx.formats.binary", "emgx.formats.containers", "emgx.formats.text")

Target = TypeVar("Target", bound=Callable[..., Any])


@dataclass(frozen=True)
class Reader:
    """`signature` matches a file's first bytes, and outranks its suffix.

    `holds_signal` is for a format that is as often used for other things, and looks into a file.
    `contents` lists the arrays of a container.
    """

    parse: Callable[[Path, ReadOptions], list[RawTable]]
    suffixes: tuple[str, ...]
    signature: re.Pattern[bytes] | None
    holds_signal: Callable[[Path], bool] | None
    contents: Callable[[Path], Mapping[str, Any]] | None


_READERS: list[Reader] = []
_TEXT_VENDORS: dict[Callable[..., Any], tuple[str, ...]] = {}


def reader(
    *suffixes: str,
    signature: bytes | None = None,
    holds_signal: Callable[[Path], bool] | None = None,
    contents: Callable[[Path], Mapping[str, Any]] | None = None,
) -> Callable[[Target], Target]:
    """Register a function from a path and ReadOptions to a RawTable for each take.

    Its module is imported with every other, so it imports its library inside the function.
    """

    def add(parse: Target) -> Target:
        pattern = re.compile(signature, re.DOTALL) if signature else None
        _READERS.append(Reader(parse, suffixes, pattern, holds_signal, contents))
        return parse

    return add


def text_vendor(*, suffixes: tuple[str, ...] = ()) -> Callable[[Target], Target]:
    """Register a function that recognises a vendor's header in a text file."""

    def add(recognise: Target) -> Target:
        _TEXT_VENDORS[recognise] = suffixes
        return recognise

    return add


def readers() -> list[Reader]:
    _discover()
    return _READERS


def text_vendors() -> dict[Callable[..., Any], tuple[str, ...]]:
    """Each function with its suffixes, in the order of the modules' names."""
    _discover()
    return dict(sorted(_TEXT_VENDORS.items(), key=lambda item: item[0].__module__))


@cache
def _discover() -> None:
    for name in _PACKAGES:
        for module in pkgutil.walk_packages(importlib.import_module(name).__path__, f"{name}."):
            importlib.import_module(module.name)
