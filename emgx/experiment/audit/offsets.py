"""The control for DC offsets that give the class away."""

from emgx.core.errors import EmgxError
from emgx.evaluation.permutation import permuted_neighbour_scores
from emgx.evaluation.statistics import permutation_p
from emgx.experiment.audit.auditor import Auditor, Finding, score_and_chance
from emgx.signal.envelope import are_envelopes

_OFFSET_PERMUTATIONS = 999
_OFFSET_P = 0.01
# A smaller difference, in points, is within the noise of the control.
_OWED = 1.0
_OFFSET_ONLY = {
    "preprocess": None,
    "window": {"length": "trial"},
    "features": "mean",
    "scaler": "standard",
    "reducer": None,
    "classifier": {"knn": {"n_neighbors": 1}},
    "tune": None,
    "adapt": None,
    "evaluation.train_fraction": 1,
    "evaluation.max_train_windows": None,
}


def offset_only(auditor: Auditor) -> Finding:
    config = auditor.own.config
    if not config.frontend.features:
        raise EmgxError("the data is ready features, with no signal to take an offset from")
    if config.dataset.trait("envelope") or _is_envelope(auditor):
        raise EmgxError("the signal is a rectified envelope, whose mean is muscle activity")
    # A leaky split would test each trial on itself.
    sound = {"evaluation.split": "leave_one_repetition_out"}
    offsets = auditor.variant(
        _OFFSET_ONLY | (sound if config.method.protocol.trait("leaky") else {})
    )
    accuracy, chance = score_and_chance(offsets)
    scores = auditor.permuted(offsets, permuted_neighbour_scores, _OFFSET_PERMUTATIONS)
    p = permutation_p(accuracy, scores)
    start = f"The channels' DC offsets alone name the class of {accuracy:.1f}% of trials"
    if p >= _OFFSET_P:
        verdict = f"{start}, which is not clearly above chance (p = {p:.2g})."
        return Finding(accuracy, chance, verdict, p_value=p)
    steps = [step.as_config() for step in config.frontend.preprocess]
    without, _ = score_and_chance(auditor.variant({"preprocess": ["remove_offset", *steps]}))
    owed = auditor.raw - without
    debt = f"{owed:.1f} points" if owed >= _OWED else "next to nothing"
    verdict = (
        f"{start} (p = {p:.2g}) although they hold no muscle activity; with them removed the "
        f"config scores {without:.1f}%, so its {auditor.result} owes {debt} to them."
    )
    return Finding(accuracy, chance, verdict, True, p, without)


def _is_envelope(auditor: Auditor) -> bool:
    features = auditor.own.features
    used = set(features.trials["recording"])
    recordings = (each.recording for each in features.jobs[0].recordings() if each.name in used)
    return are_envelopes(recordings, features.channel_set)
