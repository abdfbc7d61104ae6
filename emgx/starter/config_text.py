"""The text of the config that `emgx init` writes."""

import math
import textwrap
from dataclasses import dataclass
from pathlib import Path

import yaml

from emgx.core.text import counted, listing
from emgx.datasets.loaders.simulated import Simulated
from emgx.datasets.settings import Dataset
from emgx.starter.proposal import Proposal
from emgx.starter.recommended import gait_recipe, recommended_recipe
from emgx.starter.splitting import Split
from emgx.starter.survey import Survey

NO_RATE = "the files state no rate; times and filters need it, in Hz"


@dataclass(frozen=True)
class Plan:
    """All that goes into a config: how the data is read, what it holds, and how it is split.

    `suggestion` is a step of `relabel` that is written as a comment, with the reason for it.
    `finding` tells the user how much rest the movement trials hold.
    """

    proposal: Proposal
    dataset: Dataset
    seen: Survey
    split: Split
    suggestion: tuple[str, str] | None = None
    finding: str = ""

    @property
    def choices(self) -> list[str]:
        """The keys that say how the files are read and split, as lines of text."""
        keys = {"loader": self.proposal.loader, **self.proposal.options, "split": self.split.value}
        return [
            f"{key}: {value if isinstance(value, str) else _inline(value)}"
            for key, value in keys.items()
            if key not in ("path", "rate")
        ]

    @property
    def lacks_rate(self) -> bool:
        return not self.seen.rates and not self.dataset.trait("ready_features")


def simulated_config(rate: float | None) -> str:
    loader = Simulated() if rate is None else Simulated(rate=rate)
    return (
        "# This data is simulated. For your own recordings, run: emgx init FOLDER\n"
        f"dataset:\n  loader: simulated\n  rate: {loader.rate:.10g}\n"
        "  n_subjects: 3\n  n_classes: 4\n  n_repetitions: 3\n  trial_length: 1s\n"
        + recommended_recipe(loader.rate, loader.n_channels, envelope=False)
        + "evaluation:\n  split: leave_one_repetition_out\n"
    )


def config_text(plan: Plan, path: str, name: str) -> str:
    proposal, seen, split = plan.proposal, plan.seen, plan.split
    keys = {"loader": proposal.loader, "path": path, **proposal.options} | {"path": path}
    dataset = [_line(key, value, proposal.remarks.get(key)) for key, value in keys.items()]
    if plan.lacks_rate:
        dataset.append(f"  # rate: ?  # CHECK: {NO_RATE}")
    if plan.suggestion:
        step, reason = plan.suggestion
        dataset.append(f"  # relabel: [{step}]  # {reason}")
    evaluation = [_line("split", split.value, split.remark)]
    if split.skipped:
        evaluation.append(_line("skip_subjects", list(split.skipped), "too little data to split"))
    heading = f"{counted(len(seen.subjects), 'subject')}."
    if len(seen.labels) > 1:
        heading += f" Classes: {listing(seen.labels)}."
    lines = [
        textwrap.fill(_printable(heading), 100, initial_indent="# ", subsequent_indent="# "),
        f"name: {_inline(name)}",
        "dataset:",
        *dataset,
        _method(plan) + "evaluation:",
        *evaluation,
    ]
    return "\n".join(lines) + "\n"


def name_of(root: Path) -> str:
    """A run is named after its data."""
    return root.resolve().stem if root.is_file() else root.resolve().name or "run"


def _method(plan: Plan) -> str:
    seen, stated = plan.seen, plan.dataset.trait("envelope")
    if plan.dataset.trait("ready_features"):
        return "classifier: lda\n"
    envelope = seen.envelope if stated is None else stated
    if plan.proposal.loader == "gait" and not envelope and (method := gait_recipe(seen)):
        return method
    return recommended_recipe(
        min(seen.rates, default=None),
        seen.n_channels,
        envelope,
        trial_samples=math.ceil(seen.trial_samples / (4 if plan.split.is_in_blocks else 1)),
        targets="targets" in plan.proposal.options,
        resample=len(seen.rates) > 1,
        phases="phases" in plan.proposal.options,
    )


def _line(key: str, value: object, remark: str | None) -> str:
    return f"  {key}: {_inline(value)}" + (f"  # {_printable(remark)}" if remark else "")


def _printable(text: str) -> str:
    """YAML allows no control character, even in a comment."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _inline(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    style = None if str(value).isprintable() else '"'
    as_list = yaml.safe_dump(
        [value],
        default_flow_style=True,
        default_style=style,
        allow_unicode=True,
        width=2**20,
        sort_keys=False,
    )
    return as_list.strip()[1:-1]
