"""The `dataset` section of a config, and where its files are."""

import os
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from emgx.core.errors import SettingError, under
from emgx.core.options import check_options, check_value, known_keys, option_defaults
from emgx.core.registry import Choice
from emgx.core.shipped import shipped
from emgx.core.text import listing
from emgx.core.units import Name, Text, Texts, as_list
from emgx.datasets.loader import LOADERS
from emgx.signal.gaps import GAP_POLICIES

Channels = Annotated[list[int | str], Field(min_length=1), BeforeValidator(as_list)]
_Ring = Annotated[list[Text], Field(min_length=1), BeforeValidator(as_list)]


class MissingData(SettingError):
    """The data set's folder is in none of the places where it could be."""


@dataclass(frozen=True, kw_only=True)
class Selection:
    """Which part of each subject's data to use. None means all of it."""

    sessions: Texts | None = None
    repetitions: Texts | None = None
    classes: Texts | None = None
    exclude_classes: Annotated[list[Name], BeforeValidator(as_list)] | None = None
    channels: Channels | None = None


@dataclass(frozen=True, kw_only=True)
class _CommonKeys:
    path: Text | None = None
    subjects: Texts | None = None
    rest: Name | None = None
    ring: Any = False


@dataclass(frozen=True)
class Dataset:
    """A checked `dataset` section."""

    loader: Choice
    path: str | None
    subjects: list[str] | None
    rest: str | None
    selection: Selection
    gaps: Choice
    ring: bool | list[list[str]] = False

    def trait(self, name: str) -> Any:
        """A fact that the loader states about its data, or None."""
        value = LOADERS[self.loader.name].traits.get(name)
        return value(self.loader.options) if callable(value) else value

    def for_one_subject(self) -> "Dataset":
        """This section without the settings that cannot change one subject's features."""
        return replace(self, path=None, subjects=None, ring=False)

    def for_loading(self) -> "Dataset":
        """As `for_one_subject`, and without the settings that apply after the loading."""
        return replace(self.for_one_subject(), selection=Selection(), gaps=Choice("drop", {}))

    def as_config(self) -> dict[str, Any]:
        return {
            "loader": self.loader.name,
            "path": self.path,
            **self.loader.options,
            "subjects": self.subjects,
            **asdict(self.selection),
            "rest": self.rest,
            **({"ring": self.ring} if self.ring else {}),
            "gaps": self.gaps.as_config(),
        }


def parse_dataset(written: object, *, seed: int, rate: float | None) -> Dataset:
    """Check the section. `rate` serves a loader that takes one and was given none."""
    if isinstance(written, str):
        written = {"loader": written}
    keys = {str(key).casefold(): value for key, value in _mapping(written).items()}
    common, chosen = option_defaults(_CommonKeys), option_defaults(Selection)
    if "loader" not in keys:
        known_keys(written, ["loader", "gaps", *common, *chosen, *_every_loader_option()])
        names = listing((c.name for c in LOADERS.components() if c.traits.get("listed", True)), 100)
        raise SettingError(f"the key 'loader' is required. Allowed values: {names}.")
    with under("loader"):
        component = LOADERS[str(keys["loader"])]
    own = option_defaults(component.target)
    keys = known_keys(written, ["loader", *common, *chosen, "gaps", *own])
    for name, fallback in (("seed", seed), ("rate", rate)):
        if name in own and keys.get(name) is None and fallback is not None:
            keys[name] = fallback

    def part(names: dict[str, Any]) -> dict[str, Any]:
        return {name: keys[name] for name in names if name in keys}

    loader = Choice(component.name, component.check(part(own)))
    if rate is not None and loader.options.get("rate", rate) != rate:
        raise SettingError(
            f"this is {loader.options['rate']}, but --rate is {rate:g}; keep one", ("rate",)
        )
    LOADERS.call(loader)
    general = check_options(_CommonKeys, part(common))
    with under("gaps"):
        gaps = GAP_POLICIES.choose(keys.get("gaps", "drop"))
    if general["path"] is None and not {"simulated", "needs_no_path"} & set(component.traits):
        raise SettingError("the key 'path' is required: the folder that holds the recordings")
    if general["rest"] is None:
        general["rest"] = component.traits.get("rest")
    with under("ring"):
        general["ring"] = _rings(general["ring"])
    selection = Selection(**check_options(Selection, part(chosen)))
    return Dataset(loader=loader, selection=selection, gaps=gaps, **general)


def _rings(written: object) -> bool | list[list[str]]:
    if written is None or isinstance(written, bool):
        return bool(written)
    if not isinstance(written, list) or not written:
        raise SettingError(
            f"found {written!r}; write true, or a list of channels for each ring, such as "
            "[[1, 2, 3, 4], [5, 6, 7, 8]]"
        )
    rings = written if any(isinstance(each, list) for each in written) else [written]
    return check_value(list[_Ring], rings)


def data_folders(data: Path | None) -> list[Path]:
    """Where data sets are kept, first choice first."""
    folders = [data, os.environ.get("EMGX_DATA"), "data"]
    return [Path(folder).expanduser() for folder in folders if folder]


def locate(dataset: Dataset, beside: Path, data: Path | None) -> Path:
    """The data set's folder or file. A table that ships with emgx is found from anywhere."""
    if dataset.path is None:
        return Path()
    written = Path(dataset.path).expanduser()
    places = [(folder / written).resolve() for folder in [beside, *data_folders(data)]]
    for place in places:
        if place.exists():
            return place
    if (table := shipped("data") / written).is_file():
        return table
    raise MissingData(
        f"'{dataset.path}' was not found. Tried: {listing(dict.fromkeys(places))}. "
        "Correct the path, name its parent folder with --data, or download a public data set "
        "with `emgx fetch`.",
        ("dataset", "path"),
    )


def _mapping(written: object) -> dict[Any, Any]:
    if not isinstance(written, dict):
        raise SettingError(f"found {written!r}; write keys such as 'loader' and 'path' under it")
    return written


def _every_loader_option() -> set[str]:
    return {name for each in LOADERS.components() for name in option_defaults(each.target)}
