from collections import Counter

import pytest

from emgx.evaluation import loop
from emgx.experiment.extract import job
from emgx.runtime import frontend


@pytest.fixture
def work(monkeypatch):
    """Counts subjects read, stretches extracted for each feature, and fits, in this process."""
    counts = Counter()

    def count(module, name, kinds):
        original = getattr(module, name)

        def counting(*arguments, **keywords):
            counts.update(kinds(**keywords))
            return original(*arguments, **keywords)

        monkeypatch.setattr(module, name, counting)

    count(job, "load_subject", lambda: ["read"])
    count(frontend, "extract_features", lambda choices, **_: [each.name for each in choices])
    count(loop, "fit_pipeline", lambda **_: ["fit"])
    return counts
