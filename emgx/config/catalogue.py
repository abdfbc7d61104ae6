"""Everything that a config can name, for `emgx list` and the reference page."""

from typing import NamedTuple

from emgx.config.yaml_text import value_text
from emgx.core.errors import EmgxError
from emgx.core.options import REQUIRED, option_defaults
from emgx.core.registry import Component, Registry
from emgx.core.text import unknown
from emgx.datasets.download.public import PUBLIC_DATA
from emgx.datasets.loader import LOADERS
from emgx.datasets.relabelling import RELABELLING
from emgx.evaluation.splits import SPLITS
from emgx.features.registry import FEATURE_SETS, FEATURES
from emgx.models.registry import CLASSIFIERS, REDUCERS, REGRESSORS, SCALERS, class_of
from emgx.runtime.smoothing import SMOOTHERS
from emgx.signal.filters import FILTERS
from emgx.signal.gaps import GAP_POLICIES

REGISTRIES: dict[str, Registry] = {
    "loaders": LOADERS,
    "relabelling": RELABELLING,
    "gaps": GAP_POLICIES,
    "filters": FILTERS,
    "features": FEATURES,
    "scalers": SCALERS,
    "reducers": REDUCERS,
    "classifiers": CLASSIFIERS,
    "regressors": REGRESSORS,
    "postprocess": SMOOTHERS,
    "splits": SPLITS,
}


class Entry(NamedTuple):
    name: str
    summary: str
    aliases: tuple[str, ...] = ()
    options: tuple[str, ...] = ()


def kinds() -> list[str]:
    return [*REGISTRIES, "sets", "datasets"]


def entries(kind: str) -> list[Entry]:
    spellings = {word: each for each in kinds() for word in (each, each.removesuffix("s"))}
    found = (spellings | {"preprocess": "filters", "relabel": "relabelling"}).get(kind.casefold())
    if found is None:
        raise EmgxError(unknown("kind", kind, kinds()))
    if found == "datasets":
        return [Entry(name, data.description) for name, data in PUBLIC_DATA.items()]
    sets = [Entry(name, f"The set {value_text(each)}.") for name, each in FEATURE_SETS.items()]
    if found == "sets":
        return sets
    listed = [each for each in REGISTRIES[found].components() if each.traits.get("listed", True)]
    return [Entry(each.name, each.summary, each.aliases, _options(each)) for each in listed]


def _options(component: Component) -> tuple[str, ...]:
    if "estimator" in component.traits:
        estimator = class_of(component.traits["estimator"])
        owner = "scikit-learn's " if estimator.__module__.startswith("sklearn.") else ""
        changed = component.traits.get("defaults")
        note = f", by default with {value_text(changed)}" if changed else ""
        return (f"The options of {owner}{estimator.__name__}{note}.",)
    return tuple(
        f"{name} ({'required' if default is REQUIRED else _default_text(default)}): "
        f"{component.option_help.get(name, '')}"
        for name, default in option_defaults(component.target).items()
    )


def _default_text(default: object) -> str:
    plain = list(default) if isinstance(default, tuple) else default
    return "optional" if default is None else f"default {value_text(plain)}"
