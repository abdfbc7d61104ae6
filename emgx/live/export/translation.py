"""A trained model as the numbers and the C statements that the templates take."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from emgx.core.errors import EmgxError
from emgx.core.registry import Choice
from emgx.core.text import listing
from emgx.core.units import to_samples
from emgx.core.values import Floats
from emgx.features.extraction import feature_columns
from emgx.features.thresholds import deviations
from emgx.live.export.library import definitions, needed_by, offered
from emgx.live.export.literals import number
from emgx.runtime.stream import Stream
from emgx.runtime.trained import Trained
from emgx.signal.filters import running_filter
from emgx.signal.recursive import RunningFilter

_POINTWISE = {"rectify": "fabs"}
_SPELLING = {"log": "logged"}
_AUTOREGRESSIVE = ("ar", "cc", "ar_next")


def translate(trained: Trained) -> dict[str, Any]:
    """Refuses, by name, all that has no C."""
    if problems := list(_problems(trained)):
        raise EmgxError(f"the model cannot be written as C: {'; '.join(problems)}.")
    frontend, expected, predictor = trained.frontend, trained.channel_set, trained.predictor
    sizes, linear = (
        frontend.window.in_samples(expected.rate),
        predictor.linear(len(trained.columns)),
    )
    assert sizes and linear
    weights, offsets = linear
    link = f"link_{getattr(predictor.rule, 'link', '')}"
    parts: dict[str, Any] = {
        "rate": expected.rate and float(expected.rate),
        "length": sizes[0],
        "increment": sizes[1],
        "channels": expected.channels,
        "units": expected.units,
        "training_columns": len(expected.available),
        "places": list(map(expected.available.index, expected.channels)),
        "outputs": trained.classes,
        "is_continuous": predictor.regresses,
        # A feature's columns go part by part, and within a part channel by channel.
        "weights": weights.reshape(-1, len(expected.channels), len(offsets)).swapaxes(0, 1),
        "offsets": offsets,
        "link": link if link in definitions() else "",
        "calibration": predictor.probability_map,
        "has_confidence": not predictor.regresses
        and bool(trained.postprocess or predictor.gives_probabilities),
        "feature_calls": list(_feature_calls(trained, sizes[0])),
        "ar_order": max(
            (each.options["order"] for each in frontend.features if each.name in _AUTOREGRESSIVE),
            default=0,
        ),
        **_filters(trained),
        **_smoothers(trained.postprocess, len(offsets)),
    }
    rule = [
        "" if predictor.regresses else "largest",
        parts["link"],
        "link_softmax" if parts["calibration"] else "",
    ]
    calls = [*parts["filter_calls"], *parts["feature_calls"], *rule, *parts["smoother_calls"]]
    return {**parts, "library": needed_by(calls)}


def _problems(trained: Trained) -> Iterator[str]:
    frontend = trained.frontend
    try:
        Stream(trained)
    except EmgxError as error:
        yield str(error.__cause__ if error.code == "not_live" else error)
    if trained.follows:
        yield "it adapts as it runs, and the C does not; fix it first with emgx adapt"
    if not frontend.features:
        yield "it takes a table of ready features, and no signal"
    if frontend.gaps.name == "interpolate":
        yield "it bridges gaps (interpolate), and the C only drops them; train it with gaps: drop"
    if trained.predictor.linear(len(trained.columns)) is None:
        fitted = " then ".join(trained.predictor.names) or "what it learnt"
        linear = "lda, shrinkage_lda or logistic_regression"
        linear = "linear or ridge" if trained.predictor.regresses else linear
        yield f"{fitted} is not linear; train it with {linear}, and with no reducer or a linear one"
    for what, prefix, choices in (
        ("feature", "feature_", frontend.features),
        ("postprocessing step", "smooth_", trained.postprocess),
    ):
        if lacking := dict.fromkeys(each.name for each in choices if not _has_c(prefix, each)):
            yield (
                f"there is no C for the {what} {listing(lacking, 100)} "
                f"(there is for {listing(offered(prefix), 100)})"
            )


def _has_c(prefix: str, choice: Choice) -> bool:
    """Whether there is a function of its name that takes every one of its options."""
    definition = definitions().get(prefix + choice.name)
    wanted = {_SPELLING.get(option, option) for option in choice.options}
    return definition is not None and wanted <= set(definition.parameters)


def _call(function: str, options: Mapping[str, Any], **arguments: str) -> str:
    given = {_SPELLING.get(name, name): _argument(value) for name, value in options.items()}
    given |= arguments
    return f"{function}({', '.join(given[name] for name in definitions()[function].parameters)})"


def _argument(value: Any) -> str:
    if isinstance(value, str):
        return f"deviations(x, {deviations(value)})" if value.endswith("sd") else value.upper()
    return number(int(value) if isinstance(value, bool) else value)


def _feature_calls(trained: Trained, length: int) -> Iterator[str]:
    choices, rate, at = trained.frontend.features, trained.channel_set.rate, 0
    columns = feature_columns(choices, ["x"], length=length, rate=rate)
    for choice, names in zip(choices, columns, strict=True):
        function, options = f"feature_{choice.name}", dict(choice.options)
        if "lag" in options:
            options["lag"] = to_samples(options["lag"], rate)
        if "out" in definitions()[function].parameters:
            yield _call(function, options, x="x", out=f"features + {at}")
        else:
            orders = [{"orders": each} for each in options.get("orders", ())] or [{}]
            for index, order in enumerate(orders, at):
                yield f"features[{index}] = {_call(function, options | order, x='x')}"
        at += len(names)


def _filters(trained: Trained) -> dict[str, Any]:
    sections: list[Floats] = []
    calls, memory = [], 0
    for step in trained.frontend.preprocess:
        running = running_filter(step, trained.channel_set.rate, 1)
        if isinstance(running, RunningFilter):
            sections.append(np.asarray(running.sections))
            count = len(running.sections)
            where = f"memory + {memory}, sections{len(sections)}, {count}"
            calls.append(f"value = filtered(value, restart, {where}, {running.dc_gain})")
            memory += 1 + 2 * count
        elif step.name in _POINTWISE:
            calls.append(f"value = {_POINTWISE[step.name]}(value)")
        else:
            raise EmgxError(f"the model cannot be written as C: there is none for {step.name}.")
    return {"filter_sections": sections, "filter_calls": calls, "filter_memory": memory}


def _smoothers(steps: tuple[Choice, ...], outputs: int) -> dict[str, Any]:
    calls, memory = [], 0
    for step in steps:
        function = f"smooth_{step.name}"
        past = f"state->past + {memory}"
        calls.append(_call(function, step.options, now="now", age="(int)state->age", past=past))
        if "past" in definitions()[function].parameters:
            each = 1 if step.name == "majority_vote" else outputs
            memory += step.options.get("decisions", 1) * each
    return {"smoother_calls": calls, "smoother_memory": memory}
