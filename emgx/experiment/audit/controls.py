"""The controls of the split, the labels and the targets."""

from emgx.core.errors import EmgxError
from emgx.evaluation.checks import has_copies
from emgx.evaluation.permutation import permuted_scores
from emgx.evaluation.ranking import SIGNIFICANCE
from emgx.evaluation.statistics import permutation_p
from emgx.evaluation.tasks.target_scores import dominant_target
from emgx.evaluation.tasks.task import ACCURACY, R2
from emgx.experiment.audit.auditor import Auditor, Finding, score_and_chance

# Differences smaller than these are within the noise of a control.
_ABOVE_CHANCE = {ACCURACY: 5.0, R2: 0.05}


def as_configured(auditor: Auditor) -> Finding:
    own, (score, _) = auditor.own, score_and_chance(auditor.own)
    copies = has_copies(own.features.trials)
    shared = bool(own.scores.headline.get("shared_take"))
    if reason := own.config.method.protocol.trait("leaky"):
        verdict = f"The split leaks, since {reason}, so {auditor.text(score)} is too high."
    elif own.leaky:
        verdict = (
            "A duplicate of a test signal, or of the labels, is in the training data, so "
            f"{auditor.text(score)} is leaky and too high."
        )
    elif copies:
        verdict = (
            "A signal is filed twice: this split keeps the duplicates on one side, but they "
            "count as separate evidence, and another split could leak."
        )
    elif shared:
        verdict = (
            f"{auditor.text(score)} was scored on other parts of the takes that were trained on, "
            "so a new take will score lower."
        )
    else:
        model = own.config.steps.registry.kind
        verdict = f"{auditor.text(score)} was scored on signal that the {model} never trained on."
    return Finding(score, auditor.chance, verdict, own.leaky or copies or shared)


def permuted_labels(auditor: Auditor, permutations: int) -> Finding:
    scores = auditor.permuted(auditor.own, permuted_scores, permutations)
    level, p = float(scores.mean()), permutation_p(auditor.raw, scores)
    what = "targets" if auditor.own.features.targets else "labels"
    start = f"With the {what} shuffled between trials the score is {auditor.text(level)}"
    memorises = level > auditor.chance + _ABOVE_CHANCE[auditor.measure]
    if memorises:
        end = f"which is well above chance, so the method recognises trials and not {what}"
    elif p <= SIGNIFICANCE:
        end = f"which is the real chance level, and {auditor.result} beats it"
    else:
        end = f"and {auditor.result} is not shown to be any better"
    alarm = memorises or p > SIGNIFICANCE
    verdict = f"{start}, {end} (p = {p:.3g}, {permutations} permutations)."
    return Finding(level, auditor.chance, verdict, alarm, p)


def shuffled_windows(auditor: Auditor) -> Finding:
    leaky = auditor.variant(
        {"evaluation.split": "shuffled_windows", "evaluation.allow_leakage": True}
        | {"adapt": None, "evaluation.calibration": None}
    )
    score, chance = score_and_chance(leaky)
    verdict = (
        f"The common but leaky split, of shuffled windows, would report {auditor.text(score)}, "
        f"{auditor.compared(score)}."
    )
    return Finding(score, chance, verdict)


def movement_only(auditor: Auditor) -> Finding:
    known = auditor.own.scores.headline.get("movement_only_r2")
    if known is None:
        raise EmgxError("the data does not say which movement is under way")
    verdict = (
        f"Knowing only which movement is under way, with no EMG, gives {auditor.text(known)}, "
        f"{auditor.compared(known)}."
    )
    return Finding(known, auditor.chance, verdict, known >= auditor.raw)


def weighted_by_variance(auditor: Auditor) -> Finding:
    by_target = auditor.own.scores.errors_by_target
    weighted = float((by_target["r2"] * by_target["variance_share"]).sum() / 100)
    if (dominant := dominant_target(by_target)) is None:
        return Finding(
            weighted, auditor.chance, "No one target dominates an R² weighted by variance."
        )
    verdict = (
        f"{dominant['target']} holds {dominant['variance_share']:.0f}% of the variance, so an "
        f"R² weighted by variance, {auditor.text(weighted)}, is about that one target."
    )
    return Finding(weighted, auditor.chance, verdict, True)


def new_subject(auditor: Auditor) -> Finding:
    if sum(len(group.jobs) for group in auditor.own.groups) < 2:
        raise EmgxError("there is only one subject")
    unseen = auditor.variant({"evaluation.split": "leave_one_subject_out"})
    score, chance = score_and_chance(unseen)
    verdict = (
        f"On a person it has not seen, the method scores {auditor.text(score)}"
        f"{' (leaky)' if unseen.leaky else ''}, "
        f"{auditor.compared(score)}."
    )
    return Finding(score, chance, verdict, unseen.leaky)
