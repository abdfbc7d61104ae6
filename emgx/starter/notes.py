"""What files of notes say about the recordings: a sidecar for each, or one list of them all."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

import yaml

from emgx.core.errors import EmgxError
from emgx.core.units import parse_hertz
from emgx.datasets.labelling import as_text
from emgx.formats.encoding import decode
from emgx.formats.reading import read_frame
from emgx.formats.vocabulary import role_of_key

_MOST_BYTES = 2**20
_TABLES, _DOCUMENTS = (".csv", ".tsv"), (".json", ".yaml", ".yml")


class Notes:
    """`facts` has, for each key of the notes, its value for each recording that they mention.

    `lists` are the files that say something about another file.
    """

    def __init__(self, root: Path, recordings: Sequence[str], others: Sequence[str]) -> None:
        self.facts: dict[str, dict[str, str]] = defaultdict(dict)
        self.rates: set[float] = set()
        self.lists: set[str] = set()
        self._by_stem = defaultdict(list)
        for name in recordings:
            self._by_stem[PurePosixPath(name).stem].append(name)
        for note in others:
            # Notes are free in form, so one that cannot be understood is no fault.
            with suppress(OSError, ValueError, yaml.YAMLError, RecursionError):
                for mention, record in _records_in(root / note):
                    recording = self._recording(note, mention)
                    if recording != note:
                        self._add(recording, record)
                        self.lists |= {note} if recording else set()

    def _add(self, recording: str | None, record: Mapping[Any, Any]) -> None:
        for key, value in record.items():
            if role_of_key(str(key)) == "rate":
                with suppress(EmgxError):
                    self.rates.add(parse_hertz(value))
            elif recording and not isinstance(value, dict | list) and as_text(value):
                self.facts[str(key)][recording] = as_text(value)

    def _recording(self, note: str, mention: str) -> str | None:
        """The one recording that a name can mean: that beside the note, or that in its folders."""
        mentioned = PurePosixPath(mention.replace("\\", "/"))
        alike = self._by_stem.get(mentioned.stem) or self._by_stem.get(mentioned.name, [])
        folder = PurePosixPath(note).parent
        beside = [name for name in alike if PurePosixPath(name).parent == folder]
        by_path = [name for name in alike if f"/{mentioned}".endswith(f"/{name}")]
        found = beside or by_path or alike
        return found[0] if len(found) == 1 else None


def _has_file_column(path: Path) -> bool:
    """Whether it is a table with a column of file names."""
    if path.suffix.lower() not in _TABLES:
        return False
    with path.open("rb") as file:
        heading = file.readline(4096).replace(b"\0", b"").decode("ascii", "ignore")
    cells = re.split(r"[,;\t]", heading)
    return len(cells) > 1 and any(role_of_key(cell) == "file" for cell in cells[:100])


def _records_in(path: Path) -> Iterator[tuple[str, Mapping[Any, Any]]]:
    """Each record of a file of notes, with the name of the file that the record may be about."""
    if path.stat().st_size > _MOST_BYTES:
        return
    if _has_file_column(path):
        yield from _records(read_frame(path).to_dict("records"))
    elif path.suffix.lower() in _DOCUMENTS:
        text = decode(path.read_bytes(), path)
        document = json.loads(text) if path.suffix.lower() == ".json" else yaml.safe_load(text)
        if not isinstance(document, dict):
            yield from _records(document)
        elif not {"dataset", "classifier"} <= document.keys():  # a config of emgx is no note
            yield from _records({**document, path.name: document})


def _records(document: Any) -> Iterator[tuple[str, Mapping[Any, Any]]]:
    items = enumerate(document) if isinstance(document, list) else ()
    for key, value in document.items() if isinstance(document, dict) else items:
        if isinstance(value, list):
            yield from _records(value)
        elif isinstance(value, dict):
            files = [text for word, text in value.items() if role_of_key(str(word)) == "file"]
            yield str(files[0] if files and isinstance(files[0], str) else key), value
