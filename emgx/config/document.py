"""A config as it was written: its data, where each key stands, and changes to it."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from emgx.config.yaml_text import MAX_BYTES, YamlError, parse_yaml
from emgx.core.errors import EmgxError, KeyPath, SettingError
from emgx.core.notices import warn
from emgx.features.registry import names_in
from emgx.formats.encoding import decode, is_in_code_page

# The keys whose value is a component, or a list of them.
_COMPONENTS = {
    "preprocess", "features", "scaler", "reducer", "classifier", "regressor", "postprocess",
    "evaluation.split", "dataset.gaps", "dataset.relabel",
}  # fmt: skip


@dataclass(frozen=True)
class Document:
    """`changes` says, for each key that was set from outside, where that was done."""

    data: dict[str, Any]
    path: Path | None = None
    lines: Mapping[KeyPath, int] = field(default_factory=dict)
    changes: Mapping[str, str] = field(default_factory=dict)

    @property
    def folder(self) -> Path:
        return self.path.parent if self.path else Path()

    def section(self, name: str, default: Any = None) -> Any:
        """A top-level key's value, in whatever letter case the key is written."""
        return {str(key).casefold(): value for key, value in self.data.items()}.get(name, default)

    def changed(self, settings: Mapping[str, Any], origin: str) -> "Document":
        """A copy with each dotted key set. `origin` names the source in messages."""
        data = self.data
        for key, value in sections_first(settings).items():
            try:
                data = _with_value(data, key.strip(), value, "")
            except EmgxError as error:
                raise EmgxError(f"{origin} {key}: {error}") from None
        return replace(self, data=data, changes={**self.changes, **dict.fromkeys(settings, origin)})

    def where(self, key: KeyPath) -> str:
        """The file and line of a key, or of the nearest key around it."""
        lines = {_folded(path): line for path, line in self.lines.items()}
        found: KeyPath = ()
        for part in _folded(key):
            # An error's key may hold an index where one component was written without a list.
            if (*found, part) in lines:
                found = (*found, part)
        name = str(self.path or "config")
        return f"{name}, line {lines[found]}" if found else name

    def explain(self, error: EmgxError) -> EmgxError:
        """The error, with the place that it is about."""
        if not isinstance(error, SettingError):
            return error
        dotted = ".".join(part for part in error.key if isinstance(part, str)).casefold() + "."
        origins = [
            origin
            for key, origin in self.changes.items()
            if dotted.startswith(f"{key.casefold()}.") or f"{key.casefold()}.".startswith(dotted)
        ]
        place = origins[-1] if origins else self.where(error.key)
        located = EmgxError(f"{place}: {error}")
        located.__cause__ = error
        return located

    @contextmanager
    def explaining(self) -> Iterator[None]:
        try:
            yield
        except SettingError as error:
            raise self.explain(error) from error


def open_document(source: str | os.PathLike[str] | Mapping[str, Any]) -> Document:
    """From the path of a YAML file, or from the same thing as a dict."""
    if isinstance(source, Mapping):
        return Document(plain(source))
    path = Path(source)
    if not path.is_file():
        found = "this is a folder" if path.is_dir() else "no such file"
        raise EmgxError(f"{path}: {found}; give a YAML config, or write one with `emgx init`")
    if path.stat().st_size > MAX_BYTES:
        raise EmgxError(f"{path} is over {MAX_BYTES // 1024} KB, which is too large for a config")
    content = path.read_bytes()
    try:
        data, lines = parse_yaml(decode(content, path))
    except YamlError as error:
        raise EmgxError(f"{path}, line {error.line}: {error.problem}") from None
    if not isinstance(data, dict):
        raise EmgxError(f"{path} holds no `key: value` settings; `emgx init` writes an example")
    if is_in_code_page(content) and not repr(data).isascii():
        warn(f"{path} is not UTF-8, so its letters outside ASCII are a guess; save it as UTF-8.")
    return Document(data, path, lines)


def sections_first(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Dotted keys in the order to set them: a whole section would undo a key inside it."""
    return dict(sorted(settings.items(), key=lambda item: item[0].count(".")))


def plain(value: Any) -> Any:
    """Python data as it would be had it come from YAML: paths as text, arrays as lists."""

    def convert(item: Any) -> Any:
        if isinstance(item, os.PathLike):
            return os.fspath(item)
        if isinstance(item, Mapping | range):
            return dict(item) if isinstance(item, Mapping) else list(item)
        if hasattr(item, "tolist"):
            return item.tolist()
        raise EmgxError(f"a config holds plain data, and {item!r} is not; register it by name")

    return json.loads(json.dumps(value, default=convert))


def parse_assignment(option: str, text: str, *, many: bool = False) -> tuple[str, Any]:
    """`KEY=VALUE`, or with `many`, `KEY=A,B`. The value is YAML."""
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise EmgxError(f"{option} {text}: write KEY=VALUE, such as window.length=200ms")
    try:
        return key.strip(), parse_yaml(f"[{value}]" if many else value)[0]
    except YamlError as error:
        raise EmgxError(f"{option} {text}: {error.problem}") from None


def _folded(path: KeyPath) -> KeyPath:
    return tuple(part.casefold() if isinstance(part, str) else part for part in path)


def _with_value(node: Any, key: str, value: Any, parent: str) -> Any:
    if parent in _COMPONENTS:
        return _with_option(node, key, value, parent)
    if node is not None and not isinstance(node, dict):
        shorthand = {"window": "length", "dataset": "loader"}.get(parent)
        if shorthand is None:
            raise EmgxError(f"{parent} is {node!r}, which has no keys")
        node = {shorthand: node}
    node = dict(node or {})
    has_dots_of_its_own = parent in ("sweep", "tune", "dataset.rename")
    head, _, rest = (key, "", "") if has_dots_of_its_own else key.partition(".")
    head = next((name for name in node if name.casefold() == head.casefold()), head)
    path = f"{parent}.{head}".lstrip(".").casefold()
    node[head] = _with_value(node.get(head), rest, value, path) if rest else value
    return node


def _with_option(written: Any, key: str, value: Any, parent: str) -> Any:
    """Set `name.option`, `name`, or a lone component's `option`."""
    if parent == "features" and isinstance(written, str) and len(names_in(written)) > 1:
        written = names_in(written)
    items = written if isinstance(written, list) else [] if written in (None, "none") else [written]
    names = [next(iter(item), "") if isinstance(item, dict) else str(item) for item in items]
    folded = f"{key.casefold()}."
    named = [i for i, name in enumerate(names) if folded.startswith(f"{name.casefold()}.")]
    if named:
        index, option = named[0], key[len(names[named[0]]) + 1 :]
    elif len(items) == 1 and "." not in key:
        index, option = 0, key
    elif not items and "." in key:
        name, _, option = key.partition(".")
        return {name: {option: value}}
    else:
        raise EmgxError(
            f"{parent} is {', '.join(names) or 'not set'}, so this key names none of its options; "
            f"write {parent}.NAME.OPTION, or set {parent} as a whole"
        )
    name, item = names[index], items[index]
    options = item.get(name) if isinstance(item, dict) else None
    changed = {name: _with_value(options, option, value, f"{parent}.{name}") if option else value}
    return [*items[:index], changed, *items[index + 1 :]] if isinstance(written, list) else changed
