"""The methods paragraph. Every statement in it comes from the config or from the data."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from emgx.core.options import option_defaults
from emgx.core.registry import Choice, Registry
from emgx.core.text import counted, joined, named
from emgx.core.units import in_both_units, to_samples
from emgx.datasets.loader import LOADERS
from emgx.datasets.relabelling import RELABELLING
from emgx.evaluation.splits import SPLITS
from emgx.evaluation.tasks.wearer import STEADY_SECONDS
from emgx.features.registry import FEATURES
from emgx.models.registry import CLASSIFIERS, REDUCERS, SCALERS, Problem
from emgx.report.adaptation import adaptation_sentences
from emgx.report.phrases import component_phrase, options_text
from emgx.report.result import Result
from emgx.report.tables import relabelling_sentences
from emgx.runtime.smoothing import SMOOTHERS, decisions_spanned
from emgx.signal.filters import FILTERS

_LABELLING = {
    "pure": "Windows started afresh at each trial, so none spanned two.",
    "last": "Windows slid over each whole recording, and took the label of their last sample.",
    "majority": "Windows slid over each whole recording, and took the label of most of their "
    "samples.",
    "every_sample": "Windows slid over each whole recording; each window's features were "
    "repeated for every new sample in it, and each sample kept its own label.",
}


def methods_paragraph(result: Result, versions: Mapping[str, str]) -> str:
    software = (
        f"The analysis used emgx {versions['emgx']} and scikit-learn {versions['scikit-learn']}, "
        f"with seed {result.method.seed}; settings not stated here were their defaults."
    )
    parts = (_data, _signal, _model, _split, _adaptation, _smoothing, _scoring)
    return " ".join([*(sentence for part in parts for sentence in part(result)), software])


def _data(result: Result) -> Iterator[str]:
    dataset, trials = result.dataset, result.trials
    loader = dataset.loader
    options = options_text(loader.options, option_defaults(LOADERS[loader.name].target))
    source = f"emgx's {loader.name} loader" + (f" ({options})" if options else "")
    subjects = counted(trials.loc[trials["windows"] > 0, "subject"].nunique(), "subject")
    classes = result.outcomes
    if dataset.rest in result.classes and not result.targets:
        classes += " (one of them rest)"
    if result.frontend.features:
        rate = f" sampled at {result.channel_set.rate:g} Hz" if result.channel_set.rate else ""
        channels = counted(len(result.channel_set.channels), "channel")
        amount = f"{counted(len(trials), 'trial')} of {channels}{rate}"
    else:
        rows = counted(int(trials["windows"].sum()), "row")
        amount = f"{rows} of {counted(len(result.columns), 'ready-made feature')}"
    verb = "simulated by" if dataset.trait("simulated") else "read by"
    yield f"The data, {verb} {source}, comprised {subjects}, {classes} and {amount}."
    yield from _labels(result)
    selection = dataset.selection
    chosen = {"session": selection.sessions, "repetition": selection.repetitions}
    if kept := [named(noun, names) for noun, names in chosen.items() if names]:
        yield f"The analysis was limited to {', and to '.join(kept)}."
    if selection.classes:
        yield f"The classes were {joined(result.classes)}."
    if selection.exclude_classes:
        yield f"Data labelled {joined(selection.exclude_classes)} was left out."
    if selection.channels:
        noun = "channel" if result.frontend.features else "column"
        yield f"It used {named(noun, result.channel_set.channels)}."


def _labels(result: Result) -> Iterator[str]:
    dataset = result.dataset
    for new in dict.fromkeys(dataset.rename.values()):
        former = [old for old, name in dataset.rename.items() if name == new]
        if len(former) > 1:
            yield f"The classes {joined(former)} were merged as {new}."
    for step in dataset.relabel:
        phrase = component_phrase(RELABELLING, step)
        is_sentence = "words" in RELABELLING[step.name].traits
        yield phrase if is_sentence else f"The labels passed through a plug-in: {phrase}."
    if dataset.finds_rest:
        fate = "left out" if dataset.rest is None else f"labelled as {dataset.rest}"
        yield f"What was quiet was {fate}. No classifier or score took part in this."
    yield from relabelling_sentences(result.scores.summary)


def _signal(result: Result) -> Iterator[str]:
    frontend = result.frontend
    if not frontend.features:
        return
    if frontend.gaps.name == "interpolate":
        rate = result.channel_set.rate
        longest = in_both_units(to_samples(frontend.gaps.options["longest"], rate), rate)
        yield f"Gaps of up to {longest} were bridged by linear interpolation."
    if frontend.preprocess:
        steps = _chain(FILTERS, [frontend.preprocess])
        yield f"The signal passed through {steps}."
        if ahead := result.scores.headline.get("look_ahead_ms"):
            yield f"These filters look {ahead:,.0f} ms into the future, so they cannot run live."
    else:
        yield "No filter was applied to the signal as it was read."
    if sizes := frontend.window.in_samples(result.rate):
        length, increment = (in_both_units(size, result.rate) for size in sizes)
        yield f"It was cut into windows of {length}, with an increment of {increment}."
        labelling = _LABELLING[frontend.window.labels]
        yield labelling.replace("the label", "the targets") if result.targets else labelling
    else:
        yield "Each whole trial was one window."
    if skipped := int((result.trials["windows"] == 0).sum()):
        yield f"Of the trials, {skipped:,} gave no window, and took no part in any score."
    features = joined(component_phrase(FEATURES, each) for each in frontend.features)
    yield f"Each window gave {counted(len(result.columns), 'feature')}: {features}."


def _model(result: Result) -> Iterator[str]:
    step_sets = [candidate.steps.in_full() for candidate in result.method.candidates]
    if scaling := _chain(SCALERS, [steps.scalers for steps in step_sets]):
        yield f"Features were scaled by {scaling}."
    else:
        yield "Features were not scaled."
    if reduction := _chain(REDUCERS, [steps.reducers for steps in step_sets]):
        yield f"Features were reduced by {reduction}."
    registry = step_sets[0].registry
    yield f"The {registry.kind} was {_chain(registry, [(r.classifier,) for r in step_sets])}."
    if result.tune:
        grid = "; ".join(f"{key}: {', '.join(values)}" for key, values in result.tune.items())
        split, units = result.method.protocol.split, "repetitions"
        if result.method.protocol.trait("inner"):
            units = f"{split.options['field']}s" if "field" in split.options else "subjects"
            units = "blocks" if split.name == "blocks" else f"{units} (or, with one, repetitions)"
        folds = f"{split.options['count']}" if split.name == "blocks" else "up to five"
        best = "best-fitting" if result.targets else "most accurate"
        yield (
            f"A grid search ({grid}) chose the {best} settings, by cross-validation in {folds} "
            f"folds of whole {units} inside each training set."
        )


def _chain(registry: Registry, candidates: Sequence[tuple[Choice, ...]]) -> str:
    """Says only what holds for every candidate of a search."""
    if len({tuple(step.name for step in chain) for chain in candidates}) > 1:
        return "a method chosen by the search below"
    phrases = []
    for first, *others in zip(*candidates, strict=True):
        shared = {
            name: value
            for name, value in first.options.items()
            if all(other.options.get(name) == value for other in others)
        }
        phrases.append(component_phrase(registry, Choice(first.name, shared)))
    return ", then ".join(phrases)


def _split(result: Result) -> Iterator[str]:
    protocol, noun = result.method.protocol, result.row_noun
    split = SPLITS[protocol.split.name]
    sentence = component_phrase(SPLITS, protocol.split)
    sentence = sentence if "words" in split.traits else f"The split was: {sentence}."
    yield sentence.replace(" windows", f" {noun}s")
    if skipped := protocol.skip_subjects:
        yield f"The evaluation left out {named('subject', skipped)}."
    if protocol.train_fraction < 1:
        yield (
            f"Only the first {100 * protocol.train_fraction:g}% of each subject's training data "
            "was used (of each class, if the classes were recorded one after another)."
        )
    if most := protocol.max_train_windows:
        yield f"A training set of more than {most:,} {noun}s was thinned evenly to about that size."
    if reason := protocol.trait("leaky"):
        yield f"This split leaks, since {reason}, so the scores are too high."
        return
    if result.frontend.window.labels != "pure":
        yield "Training windows that shared a sample with a test window were dropped."
    yield "Every step that learns from data was fitted on the training side alone."
    if result.scores.headline.get("shared_take"):
        yield "Parts of one take lay on both sides, and shared whatever drifted in it."
    if result.scores.headline["leaky"]:
        yield "However, it held a copy of a test signal or of the labels, so scores are too high."


def _adaptation(result: Result) -> Iterator[str]:
    return adaptation_sentences(result.method, result.scores.summary)


def _smoothing(result: Result) -> Iterator[str]:
    if "calibration_error" in result.scores.headline:
        problem = Problem(result.classes, result.columns, result.channel_set.channels)
        candidates = result.method.candidates
        built = (CLASSIFIERS.call(each.steps.classifier, problem) for each in candidates)
        if not all(hasattr(each, "predict_proba") for each in built):
            yield (
                "Scores were calibrated to probabilities on training data that was held out "
                "from the whole pipeline."
            )
    if not result.postprocess:
        return
    noun = "Predictions" if result.targets else "Decisions"
    yield f"{noun} passed through {_chain(SMOOTHERS, [result.postprocess])}."
    if decisions_spanned(result.postprocess) > 1:
        span = result.scores.headline["span_ms"]
        reach = (
            "" if pd.isna(span) else f", and one decision drew on up to {span:,.0f} ms of signal"
        )
        yield f"Smoothing restarted at each recording and each break in the test data{reach}."


def _scoring(result: Result) -> Iterator[str]:
    headline, noun = result.scores.headline, result.row_noun
    share = f"Accuracy is the share of test {noun}s classified correctly"
    if result.targets:
        share = f"R² is the plain mean over targets of each one's R² on the test {noun}s"
    if result.repeated and pd.notna(headline[f"{result.scores.measure.name}_sd"]):
        yield f"{share} in each draw, given as the mean and standard deviation over draws."
    elif pd.notna(headline["ci_low"]):
        yield (
            f"{share} for each subject, given as the mean over subjects with its 95% confidence "
            "interval (Student's t)."
        )
    else:
        yield f"{share}; with one {'draw' if result.repeated else 'subject'}, it has no interval."
    if "trial_accuracy" in headline and noun != "trial":
        yield f"By trial, a trial was right if its class got the most of its {noun}s' decisions."
    if "rejection_rate" in headline:
        yield f"A rejected {noun} counted as an error."
    if "chance" in headline:
        yield "Chance is the accuracy of always naming the commonest test class."
    if "onset_delay_ms" in headline:
        yield (
            "The onset delay is the median time from a movement's onset to the first right "
            f"decision that then held for {1000 * STEADY_SECONDS:g} ms."
        )
    if pd.notna(headline.get("lag_ms")):
        yield "The lag is the shift at which predicted and true values correlated best."
