"""Adds a step of `dataset.relabel` to a plan where its movement trials are plainly part rest."""

from dataclasses import replace
from pathlib import Path

from emgx.core.errors import EmgxError
from emgx.core.text import counted
from emgx.datasets.label_changes import changes_in
from emgx.datasets.rest_inside import NOTICEABLE, PLAIN, RestInside, overall, remedy, rest_inside
from emgx.starter import words
from emgx.starter.config_text import Plan
from emgx.starter.trial import Loaded, load, with_split

_NEW_REST = "rest"


def with_relabelling(root: Path, plan: Plan) -> Plan:
    """The plan with the step, tried on the data; or as it was, with the step as a suggestion."""
    if not plan.dataset.labels_movements:
        return plan
    loaded = load(root, plan.proposal)
    found = overall([rest_inside(each, loaded.dataset) for each in loaded.recordings])
    if found.share < NOTICEABLE:
        step = "align_to_onsets" if plan.seen.runs else "find_contractions"
        return replace(plan, suggestion=(step, "if the movement trials hold rest too"))
    step, share = remedy(found), f"{found.share:.0%} of the time in the movement trials is rest"
    suggested = replace(plan, suggestion=(step, f"CHECK: {share}"))
    advice = f"About {share}. The config suggests {step} in a comment."
    if not _is_plain(found):
        return replace(suggested, finding=advice)
    rest, why = _rest(plan, found)
    proposal = plan.proposal.with_option("relabel", [step], share)
    proposal = proposal.with_option("rest", rest, why) if rest != plan.dataset.rest else proposal
    try:
        loaded = load(root, proposal)
        relabelled = with_split(proposal, loaded)
    except EmgxError:
        return replace(suggested, finding=advice)
    return replace(relabelled, finding=f"{share}, so the config has {step}. {_outcome(loaded)}")


def _is_plain(found: RestInside) -> bool:
    """Around a quick gesture, the rest may be meant as part of the trial."""
    return found.share >= PLAIN and found.brief <= 0.5 and len(found.like_rest) < 2


def _rest(plan: Plan, found: RestInside) -> tuple[str, str]:
    """The class that the pauses join, and why."""
    named = [label for label in plan.seen.labels if words.is_rest(label)]
    if known := plan.dataset.rest or next(iter(named), None):
        return known, ""
    if found.like_rest:
        return found.like_rest[0], "CHECK: this class is as quiet as the pauses of the others"
    return _NEW_REST, "the pauses become this class; remove the line to leave them out"


def _outcome(loaded: Loaded) -> str:
    dataset, everyone = loaded.dataset, len(loaded.seen.subjects)
    recordings = [each for own in loaded.recordings for each in own]
    movements = sum(trial.label != dataset.rest for each in recordings for trial in each.trials)
    missed = sum(notice.code == "no_reaction" for notice in loaded.seen.notices)
    found = f"It finds {counted(movements - missed, 'contraction')}"
    if len(loaded.recordings) < everyone:
        found += f" in the first {counted(len(loaded.recordings), 'subject')}"
    seconds = changes_in(recordings, dataset.selection).relabelled_seconds
    amount = f" This gives {seconds:,.0f} s another label." if seconds > 0 else ""
    return f"{found}, and the pauses are the class '{dataset.rest}'.{amount}"
