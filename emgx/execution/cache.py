"""A store of arrays, keyed by everything that they depend on.

An entry is one zip file, moved into place whole. Runs can therefore share a cache without locks,
and the zip's checksums show a damaged entry, which then counts as missing.
"""

import hashlib
import json
import os
import re
import time
import uuid
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from emgx.core.errors import EmgxError, writing_to
from emgx.core.values import Array

DEFAULT_LIMIT_GB = 20.0

_ENTRY = re.compile(r"[0-9a-f]{40}\.npz")
_UNFINISHED = re.compile(r"[0-9a-f]{32}\.part")
_ABANDONED_SECONDS = 3600

Entry = tuple[Any, dict[str, Array]]


def cache_folder() -> Path:
    return Path(os.environ.get("EMGX_CACHE") or "results/.cache").expanduser().resolve()


def cache_limit() -> float:
    """In bytes."""
    written = os.environ.get("EMGX_CACHE_GB") or DEFAULT_LIMIT_GB
    with suppress(ValueError):
        if float(written) >= 0:
            return float(written) * 1e9
    raise EmgxError(f"EMGX_CACHE_GB is '{written}'; set it to a number of gigabytes, such as 20")


def key_of(*parts: Any) -> str:
    """A key from plain data, paths, and dataclasses of these with all their fields."""

    def convert(value: Any) -> Any:
        if is_dataclass(value) and not isinstance(value, type):
            return fields_of(value)
        if isinstance(value, Path):
            return value.as_posix()
        raise TypeError(f"{value!r} cannot be part of a cache key")

    text = json.dumps(parts, sort_keys=True, default=convert)
    return hashlib.sha256(text.encode()).hexdigest()[:40]


def fields_of(value: Any) -> dict[str, Any]:
    """Every field of a dataclass, by name, so that a caller can replace a few in a key."""
    return {field.name: getattr(value, field.name) for field in fields(value)}


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass(frozen=True)
class Cache:
    folder: Path

    def has(self, key: str) -> bool:
        return self._path(key).exists()

    def get(self, key: str, arrays: Sequence[str] | None = ()) -> Entry | None:
        """An entry's facts and named arrays (None: all), or None if it is missing or damaged."""
        path = self._path(key)
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
                own_key, facts = json.loads(stored["facts"].tobytes())
                names = set(stored) - {"facts"} if arrays is None else arrays
                entry = facts, {name: stored[name] for name in names}
        except MemoryError:
            raise
        except Exception:  # damage shows as any of a dozen errors from zipfile and NumPy
            own_key = None
        with suppress(OSError):
            if own_key == key:
                os.utime(path)
            else:
                path.unlink()
        return entry if own_key == key else None

    def put(self, key: str, facts: Any, arrays: Mapping[str, Array]) -> None:
        encoded = np.frombuffer(json.dumps([key, facts]).encode(), dtype=np.uint8)
        unfinished = self.folder / f"{uuid.uuid4().hex}.part"
        with writing_to(self.folder, "set EMGX_CACHE to another folder"):
            self.folder.mkdir(parents=True, exist_ok=True)
            try:
                with unfinished.open("wb") as file:
                    np.savez(file, facts=encoded, **arrays)  # type: ignore[arg-type]
                # Windows refuses while another run reads the entry, which is then there already.
                with suppress(PermissionError):
                    unfinished.replace(self._path(key))
            finally:
                unfinished.unlink(missing_ok=True)

    def trim(self, limit: float) -> None:
        """Remove the entries that were used longest ago, until the rest fit in `limit` bytes."""
        entries = []
        for path in self.folder.glob("*"):
            with suppress(OSError):
                status = path.stat()
                abandoned = time.time() - status.st_mtime > _ABANDONED_SECONDS
                if _ENTRY.fullmatch(path.name):
                    entries.append((status.st_mtime, status.st_size, path))
                elif _UNFINISHED.fullmatch(path.name) and abandoned:
                    path.unlink()
        total = 0
        for _, size, path in sorted(entries, reverse=True):
            total += size
            if total > limit:
                with suppress(OSError):
                    path.unlink()

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}.npz"
