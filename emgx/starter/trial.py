"""Step 4: tries a proposal on the data, as `emgx run` would, short of features and fitting.

This also settles what only loading shows: the rate, the class that is rest, and the split.
"""

import math
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import yaml

from emgx.config.settings import Config, load_config
from emgx.core.errors import EmgxError
from emgx.core.options import option_defaults
from emgx.core.text import listing, unknown
from emgx.core.values import LabelledRecording
from emgx.datasets.loader import LOADERS
from emgx.datasets.loading import find_sources_and_notices, load_subject
from emgx.datasets.settings import Dataset, parse_dataset
from emgx.datasets.trials import PAUSE_SHARE
from emgx.experiment.extract.rows import SubjectRows
from emgx.experiment.fit.folds import check_folds
from emgx.experiment.science import checked_rows
from emgx.signal.rates import DRIFT
from emgx.starter import words
from emgx.starter.config_text import Plan, config_text
from emgx.starter.fields import one_spelling
from emgx.starter.given import Given
from emgx.starter.proposal import Proposal, manifest_text
from emgx.starter.splitting import Split, splits_to_try
from emgx.starter.survey import Survey, survey_of

# How much is loaded before a config is written. A published layout holds no surprises.
OWN_BYTES, PUBLISHED_BYTES = 2**30, 10 * 2**20
_OWN_LOADERS = ("files", "manifest", "feature_table")
# If fewer than this share of the subjects cannot be split, the split is kept for the others.
_FEW_SUBJECTS = 1 / 3


class Loaded(NamedTuple):
    dataset: Dataset
    recordings: list[list[LabelledRecording]]
    seen: Survey


def tried(root: Path, proposal: Proposal, given: Given) -> Plan:
    """Raises the error that a run of the config would raise."""
    proposal = _with_flags(proposal, given)
    loaded = load(root, proposal)
    if given.rest is not None and given.rest not in loaded.seen.labels:
        raise EmgxError(f"--rest: {unknown('class', given.rest, loaded.seen.labels)}")
    if "label_column" in proposal.options and given.label_column is None:
        _check_one_spelling(loaded.seen.labels)
    settled = _with_rate(proposal, loaded.seen, given.rate)
    if (channels := loaded.seen.channels) and channels.compared and proposal.loader in _OWN_LOADERS:
        unlike = listing(name for name in channels.compared if name not in channels.channels)
        remark = unlike and f"unlike these, or computed from them: {unlike}"
        settled = settled.with_option("channels", channels.channels, remark)
    if settled.options.get("rate") != proposal.options.get("rate"):
        loaded = load(root, settled)
    if given.rest is None and proposal.loader in _OWN_LOADERS:
        with_rest = _with_rest(settled, loaded.seen)
        # Only a rest between movements changes how repetitions are counted.
        reloaded = load(root, with_rest) if with_rest != settled and loaded.seen.runs else loaded
        if not _joins_rests(reloaded, loaded):
            settled, loaded = with_rest, reloaded
    return with_split(settled, loaded)


def _with_flags(proposal: Proposal, given: Given) -> Proposal:
    known = option_defaults(LOADERS[proposal.loader].target)
    if given.rate and "rate" in known:
        proposal = proposal.with_option("rate", given.rate)
    if given.targets:
        if "targets" not in known:
            raise EmgxError(f"the loader '{proposal.loader}' has no targets; give --pattern too")
        columns = [int(each) if each.isdecimal() else each for each in given.targets]
        proposal = proposal.with_option("targets", columns[0] if len(columns) == 1 else columns)
    return proposal if given.rest is None else proposal.with_option("rest", given.rest)


def load(root: Path, proposal: Proposal) -> Loaded:
    """Loads subject after subject, until enough has been read."""
    enough = OWN_BYTES if proposal.loader in _OWN_LOADERS else PUBLISHED_BYTES
    with tempfile.TemporaryDirectory() as folder:
        place = proposal.options.get("path", root)
        if proposal.rows:
            place = Path(folder, "manifest.csv")
            place.write_text(manifest_text(proposal.rows, root, place.parent), "utf-8")
        keys = {"loader": proposal.loader, **proposal.options, "path": str(place)}
        dataset = parse_dataset(keys, seed=0, rate=None)
        sources = find_sources_and_notices(dataset, place)
        recordings: list[list[LabelledRecording]] = []
        read: set[Path] = set()
        for source in sources.subjects:
            is_enough = len(recordings) > 1 and sum(path.stat().st_size for path in read) > enough
            if is_enough and not read.issuperset(source.files):
                break
            recordings.append(load_subject(dataset, source))
            read.update(source.files)
        return Loaded(dataset, recordings, survey_of(dataset, sources, recordings))


def _check_one_spelling(labels: list[str]) -> None:
    """Labels inside the files cannot be renamed by a manifest."""
    first: dict[str, str] = {}
    for label in labels:
        if (other := first.setdefault(one_spelling(label), label)) != label and len(label) > 1:
            raise EmgxError(
                f"the labels '{other}' and '{label}' seem to be one class in two spellings. Spell "
                "them alike in the files; if they are two classes, give --label-column"
            )


def _with_rate(proposal: Proposal, seen: Survey, given: float | None) -> Proposal:
    stated = listing(f"{each:g} Hz" for each in seen.rates)
    if given and not all(math.isclose(given, each, rel_tol=DRIFT) for each in seen.rates):
        raise EmgxError(f"this data is at {stated}, not {given:g} Hz; leave --rate out")
    if None not in seen.own_rates or not seen.rates:
        return proposal
    if len(seen.rates) > 1:
        raise EmgxError(f"some files state no rate, and the others disagree: {stated}")
    remark = "CHECK: some files state no rate; this is the rate of the others"
    return proposal.with_option("rate", seen.rates[0], remark)


def _with_rest(proposal: Proposal, seen: Survey) -> Proposal:
    """Rest is the class that is named so, or else the number that lies between the others."""
    names = proposal.class_names
    named = [label for label in seen.labels if words.is_rest(names.get(label, label))]
    pauses = [each for each, runs in seen.runs.items() if runs >= PAUSE_SHARE * seen.runs.total()]
    if len(pauses) > 1:  # of two labels that alternate, only 0 is plainly the pause
        pauses = [label for label in pauses if label == "0"]
    between = [label for label in pauses if not any(map(str.isalpha, label))]
    if rests := [label for label in named if label in pauses] or named:
        proposal = proposal.with_option("rest", rests[0], names.get(rests[0], ""))
    elif between and not (between[0] == "-1" and "0" in seen.labels):
        proposal = proposal.with_option("rest", between[0], "it lies between the other classes")
    classes = [label for label in seen.labels if label != proposal.options.get("rest")]
    unmarked = [label for label in classes if label == "-1" or words.only("unmarked", label)]
    if unmarked and seen.runs and len(seen.labels) - len(unmarked) > 1:
        proposal = proposal.with_option("exclude_classes", unmarked, "samples of no class")
    return proposal


def _joins_rests(with_rest: Loaded, without: Loaded) -> bool:
    """Takes of rest in a row are a class like any other. As a pause, they would become one take."""
    rest = with_rest.dataset.rest or ""
    counts = (
        [len(classes.get(rest, ())) for classes in each.seen.takes.values()]
        for each in (with_rest, without)
    )
    return all(joined == 1 < apart for joined, apart in zip(*counts, strict=True))


def with_split(proposal: Proposal, loaded: Loaded) -> Plan:
    """The plan with the first split that can run. If none can, the first one's error is raised."""
    dataset, recordings, seen = loaded
    if len(seen.labels) < 2 and "targets" not in proposal.options:
        raise EmgxError(
            f"there is only one class ({listing(seen.labels)}), so there is nothing to tell apart"
        )
    are_signals = proposal.loader != "gait" and not dataset.trait("ready_features")
    rows: dict[bool, list[SubjectRows]] = {}  # blocks have windows of their own
    errors = []
    for split in splits_to_try(seen, are_signals):
        plan = Plan(proposal, dataset, seen, split)
        try:
            config = load_config(yaml.safe_load(config_text(plan, ".", "trial")))
            if split.is_in_blocks not in rows:
                rows[split.is_in_blocks] = checked_rows(config, recordings)
            return replace(plan, split=_checked(split, config, rows[split.is_in_blocks]))
        except EmgxError as error:
            errors.append(error)
    raise errors[0]


def _checked(split: Split, config: Config, subjects: list[SubjectRows]) -> Split:
    """The split, with the few subjects that it cannot divide."""
    if config.method.protocol.trait("pooled"):
        check_folds(config.method, subjects)
        return split
    errors = {}
    for subject in (each for each in subjects if each.summary.longest_window):
        try:
            check_folds(config.method, [subject])
        except EmgxError as error:
            errors[subject.summary.trials["subject"].iat[0]] = error
    if len(errors) > _FEW_SUBJECTS * len(subjects):
        raise next(iter(errors.values()))
    return split._replace(skipped=tuple(errors))
