"""The files below a data set's root, and their names."""

import os
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from emgx.core.errors import EmgxError
from emgx.core.text import natural_key
from emgx.formats.reading import is_recording

_NOTES = {"about", "licence", "license", "notes", "readme"}
_RESULT_FILES = {"config.yaml", "run.json"}
_OTHER_RESULTS = {".emgx", "summary.csv", "features.h5", "predictions.h5", "report.html"}

_COPY_WORD = r"(?:copy|kopie|kopia|copie|copia|cópia|копия|副本|コピー|복사본)"
_COPY_MARK = re.compile(
    rf"^copy of |(?:(?: - |[ _-]){_COPY_WORD}(?: ?\d+)?| ?\((?:\d+|(?:another )?{_COPY_WORD})\))+"
    r"(?=(?:\.\w+)?$)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Contents:
    """What lies below a root, apart from hidden files.

    `results` are folders that emgx wrote; `aliases` lead to a folder that is listed already.
    """

    files: list[Path] = field(default_factory=list)
    folders: list[Path] = field(default_factory=list)
    dangling: list[Path] = field(default_factory=list)
    results: list[Path] = field(default_factory=list)
    aliases: list[Path] = field(default_factory=list)


def contents_of(root: Path) -> Contents:
    if root.is_file():
        return Contents([root])
    found, visited = Contents(), set()
    for name, subfolders, names in os.walk(root, followlinks=True, onerror=_raise):
        folder, place = Path(name), Path(name).resolve()
        if place in visited or (folder != root and holds_results({*names, *subfolders})):
            (found.aliases if place in visited else found.results).append(folder)
            subfolders.clear()
            continue
        visited.add(place)
        found.folders.append(folder)
        subfolders[:] = sorted(filter(_is_visible, subfolders))
        for path in (folder / each for each in filter(_is_visible, names)):
            (found.dangling if _is_dangling(path) else found.files).append(path)
    found.files.sort(key=lambda path: natural_key(path.as_posix()))
    return found


def visible_files(root: Path) -> list[Path]:
    """Every file at or below `root`, apart from hidden ones and emgx's own results."""
    return contents_of(root).files


def originals(files: Sequence[Path]) -> tuple[list[Path], dict[Path, Path]]:
    """The files that are no copy of another by name, and the original of each that is.

    A copy is named as a file manager or a browser names it, or lies in a folder that is.
    """
    present, copies = set(files), {}
    shared = len(Path(os.path.commonpath(files)).parts) if files else 0
    for path in files:
        parts = path.parts
        for depth in range(shared, len(parts)):
            if (plain := _COPY_MARK.sub("", parts[depth])) != parts[depth]:
                original = Path(*parts[:depth], plain, *parts[depth + 1 :])
                if original in present:
                    copies[path] = original
    return [path for path in files if path not in copies], copies


def name_below(root: Path, path: Path) -> str:
    """A file's name within its data set, the same on every system."""
    if path == root:
        return path.name
    name = Path(os.path.relpath(path, root)).as_posix()
    # A root that is a file, such as a manifest, names other files from its folder.
    return name.removeprefix("../") if name.startswith("../") and root.is_file() else name


def as_stored(path: Path) -> Path:
    """The path with the accents of each name composed or decomposed, as they are on the disk."""
    if str(path).isascii() or path.parent == path or path.exists():
        return path
    parent = as_stored(path.parent)
    spellings = (parent / unicodedata.normalize(form, path.name) for form in ("NFC", "NFD"))
    return next(filter(Path.exists, spellings), parent / path.name)


def is_note(path: Path) -> bool:
    return path.stem.casefold() in _NOTES


def looks_like_data(path: Path) -> bool:
    return not is_note(path) and is_recording(path)


def _is_visible(name: str) -> bool:
    # Excel keeps a `~$` file beside each open workbook.
    return not name.startswith((".", "~$"))


def _is_dangling(path: Path) -> bool:
    try:
        return path.is_symlink() and not path.exists()
    except OSError as error:
        raise EmgxError(f"cannot reach {path}: {error.strerror}") from None


def holds_results(names: set[str]) -> bool:
    """Acquisition programs write a config.yaml and a run.json too."""
    return names >= _RESULT_FILES and not names.isdisjoint(_OTHER_RESULTS)


def _raise(error: OSError) -> None:
    # os.walk would pass over the folder, and a subject would go missing without a word.
    raise EmgxError(f"cannot list {error.filename}: {error.strerror}")
