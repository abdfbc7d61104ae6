"""EMG pattern recognition experiments whose numbers can be trusted.

The names in `__all__` are the whole public interface. Each loads on first use.
"""

import importlib
from typing import TYPE_CHECKING, Any

from emgx.core.version import __version__ as __version__

if TYPE_CHECKING:  # so that editors see the types
    from emgx.api.experiments import load_dataset as load_dataset
    from emgx.api.experiments import run as run
    from emgx.api.experiments import sweep as sweep
    from emgx.api.features import extract as extract
    from emgx.api.models import estimator as estimator
    from emgx.api.models import load_model as load_model
    from emgx.api.plugins import register_classifier as register_classifier
    from emgx.api.plugins import register_feature as register_feature
    from emgx.api.plugins import register_loader as register_loader
    from emgx.api.plugins import register_reducer as register_reducer
    from emgx.api.plugins import register_regressor as register_regressor
    from emgx.api.plugins import register_relabelling as register_relabelling
    from emgx.features.transformer import FeatureExtractor as FeatureExtractor
    from emgx.formats.reading import read as read


_HOMES = {
    "read": "emgx.formats.reading",
    "extract": "emgx.api.features",
    "run": "emgx.api.experiments",
    "sweep": "emgx.api.experiments",
    "load_dataset": "emgx.api.experiments",
    "load_model": "emgx.api.models",
    "estimator": "emgx.api.models",
    "FeatureExtractor": "emgx.features.transformer",
    "register_loader": "emgx.api.plugins",
    "register_relabelling": "emgx.api.plugins",
    "register_feature": "emgx.api.plugins",
    "register_reducer": "emgx.api.plugins",
    "register_classifier": "emgx.api.plugins",
    "register_regressor": "emgx.api.plugins",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'emgx' has no attribute '{name}'")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
