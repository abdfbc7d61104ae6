"""The `dataset` section of a config, and where its files are."""

import os
from dataclasses import asdict, dataclass, field, replace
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
from emgx.datasets.relabelling import RELABELLING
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
    rename: Any = None
    relabel: Any = None


@dataclass(frozen=True)
class Dataset:
    """A checked `dataset` section. Every key but `rename` calls a class by its new name."""

    loader: Choice
    path: str | None
    subjects: list[str] | None
    rest: str | None
    selection: Selection
    gaps: Choice
    ring: bool | list[list[str]] = False
    rename: dict[str, str] = field(default_factory=dict)
    relabel: tuple[Choice, ...] = ()

    def trait(self, name: str) -> Any:
        """A fact that the loader states about its data, or None."""
        value = LOADERS[self.loader.name].traits.get(name)
        return value(self.loader.options) if callable(value) else value

    @property
    def stated_rest(self) -> str | None:
        """What the files call rest."""
        former = [old for old, new in self.rename.items() if new == self.rest]
        usual = self.trait("rest")
        return usual if usual in former else next(iter(former), self.rest)

    @property
    def finds_rest(self) -> bool:
        """Whether a step of `relabel` goes by the muscles' activity."""
        return self.has_step("finds_rest")

    def has_step(self, trait: str) -> bool:
        return any(trait in RELABELLING[step.name].traits for step in self.relabel)

    @property
    def labels_movements(self) -> bool:
        """Whether a label says that muscles work throughout its trial, as it does not in a walk."""
        is_other = any(self.loader.options.get(key) for key in ("targets", "phases"))
        return not (is_other or self.trait("ready_features") or self.trait("labels_muscles"))

    def for_one_subject(self) -> "Dataset":
        """This section without the settings that cannot change one subject's features."""
        return replace(self, path=None, subjects=None, ring=False)

    def for_loading(self) -> "Dataset":
        """As `for_one_subject`, and without the settings that apply after the loading."""
        for_steps = Selection(sessions=self.selection.sessions, channels=self.selection.channels)
        selection = for_steps if self.finds_rest else Selection()
        return replace(self.for_one_subject(), selection=selection, gaps=Choice("drop", {}))

    def as_config(self) -> dict[str, Any]:
        return {
            "loader": self.loader.name,
            "path": self.path,
            **self.loader.options,
            **({"rename": self.rename} if self.rename else {}),
            **({"relabel": [step.as_config() for step in self.relabel]} if self.relabel else {}),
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
    with under("rename"):
        rename = general["rename"] = _new_names(general["rename"])
    with under("relabel"):
        general["relabel"] = RELABELLING.choose_chain(general["relabel"])
    with under("ring"):
        general["ring"] = _rings(general["ring"])
    selection = Selection(**check_options(Selection, part(chosen)))
    dataset = Dataset(loader=loader, selection=selection, gaps=gaps, **general)
    by_path = component.traits.get("rest_by_path")
    usual = by_path(loader.options, dataset.path) if by_path else dataset.trait("rest")
    if dataset.rest is None and usual:
        dataset = replace(dataset, rest=rename.get(usual, usual))
    _check_labelling(dataset)
    return dataset


def _new_names(written: object) -> dict[str, str]:
    if written is None:
        return {}
    if not isinstance(written, dict):
        raise SettingError(f"found {written!r}; write {{old: new}}, as in {{1: fist, 2: open}}")
    names = {}
    for old, new in written.items():
        with under(str(old)):
            if new is None or not str(new).strip():
                raise SettingError("give the new name; to leave a class out, use exclude_classes")
            names[check_value(Name, old).strip()] = check_value(Name, new).strip()
    return names


def _check_labelling(dataset: Dataset) -> None:
    selection, rename = dataset.selection, dataset.rename
    named = {"classes": selection.classes, "exclude_classes": selection.exclude_classes}
    for key, names in {**named, "rest": [dataset.rest]}.items():
        for name in names or ():
            if name in rename and name not in rename.values():
                problem = f"dataset.rename gives '{name}' a new name; write '{rename[name]}' here"
                raise SettingError(problem, (key,))
    if dataset.finds_rest and dataset.trait("ready_features"):
        raise SettingError(
            "this loader gives ready features, so there is no signal in which to find "
            "contractions; shift and trim work on it, in rows",
            ("relabel",),
        )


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
