"""The decorators that register users' own components."""

from emgx.datasets import plugin as loaders
from emgx.datasets.relabelling import plugin as relabelling
from emgx.execution.plugins import tracked
from emgx.features import plugin as features
from emgx.models import registry as estimators

register_loader = tracked(loaders.register_loader)
register_relabelling = tracked(relabelling.register_relabelling)
register_feature = tracked(features.register_feature)
register_reducer = tracked(estimators.register_reducer)
register_regressor = tracked(estimators.register_regressor)
register_classifier = tracked(estimators.register_classifier)
