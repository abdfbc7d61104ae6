"""`emgx init` from end to end: from a folder to a config, or to a manifest that is to be filled in.

The steps are these. `folder` and `readings` list the ways to understand the files. `evidence`
scores them, `trial` tries the leaders on the data, and `choosing` takes the best or asks.
"""

import os
from pathlib import Path
from typing import NamedTuple

from emgx.config.document import open_document
from emgx.config.settings import dataset_of
from emgx.core.errors import EmgxError, writing_to
from emgx.core.notices import Notice
from emgx.core.text import listing
from emgx.datasets.fields import FIELDS
from emgx.datasets.settings import locate
from emgx.formats.reading import parsed_once
from emgx.starter.choosing import Ask, choose, quoted, ranking
from emgx.starter.config_text import Plan, config_text, name_of
from emgx.starter.evidence import support
from emgx.starter.file_sets import EMPTY
from emgx.starter.folder import Folder
from emgx.starter.given import Given
from emgx.starter.known_layouts import known_layout
from emgx.starter.other_classes import other_classes
from emgx.starter.proposal import manifest_text, with_phases
from emgx.starter.relabelling import with_relabelling
from emgx.starter.survey import Survey, survey
from emgx.starter.trial import tried


class Understood(NamedTuple):
    """`reasons` has a sentence for each role that was chosen. `offers` has other classes."""

    plan: Plan
    reasons: list[str]
    notices: list[Notice]
    offers: str


def understand(
    root: Path, given: Given, ask: Ask | None = None, out: Path | None = None
) -> Understood:
    """With nobody to `ask`, an open question is an error that lists the readings as commands.

    Other classes are offered only if a config is to be written, to `out`.
    """
    more_flags = ["--out", quoted(out)] if out and out != Path("config.yaml") else []
    with parsed_once():
        folder = Folder(root, given)
        if known := known_layout(folder):
            plan = with_relabelling(root, tried(root, with_phases(known, folder), given))
            offers = other_classes(folder, None, out) if out and known.loader == "files" else ""
            return Understood(plan, [], _notices(plan, {}, None), offers)
        try:
            chosen = choose(folder, ask, more_flags)
        except EmgxError as error:
            offers = other_classes(folder, None, out) if out else ""
            raise (EmgxError(f"{error}\n\n{offers}") if offers else error) from None
        offers = other_classes(folder, chosen.reading, out) if out else ""
        assert isinstance(chosen.outcome, Plan)
        plan = with_relabelling(root, chosen.outcome)
    files = chosen.reading.files
    used = files.label_files if "labels" in chosen.proposal.options else ()
    left_out = {name: excuse for name, excuse in files.left_out.items() if name not in used}
    notices = _notices(plan, left_out, files.rough_rate)
    for column in () if chosen.reading.subject else chosen.reading.unused_groups:
        topic = (
            "All recordings are taken as one person's. If this column tells people apart, "
            "set dataset.subject_column to it"
        )
        notices.append(Notice(topic, str(column.key), code="unused_groups"))
    return Understood(plan, list(chosen.reasons()), notices, offers)


def set_up(root: Path, given: Given, out: Path, ask: Ask | None) -> Understood:
    """Writes the config, and a manifest beside it if the reading needs one."""
    understood = understand(root, given, ask, out)
    proposal = understood.plan.proposal
    path = proposal.options.get("path", root)
    if proposal.rows:
        path = out.with_name(f"{out.stem}-manifest.csv")
        write_new(path, manifest_text(proposal.rows, root, path.parent))
    written = path if path.is_absolute() else Path(os.path.relpath(path, out.parent))
    write_new(out, config_text(understood.plan, written.as_posix(), name_of(root)))
    return understood


def write_manifest(root: Path, given: Given, out: Path) -> int:
    """Writes a row for each recording, with what is sure filled in, and returns their number."""
    folder = Folder(root, given)
    rows = {name: {"path": name, **dict.fromkeys(FIELDS, "")} for name in folder.candidates}
    for name, fields in folder.given_fields.items():
        rows[name] |= fields
    if not given.patterns:
        with parsed_once():
            reading = ranking(folder)[0].reading
        rows = {name: row for name, row in rows.items() if not reading.files.left_out.get(name)}
        for role, field in reading.roles.items():
            if role in FIELDS and not field.changes and support(reading, role):
                for name, runs in field.runs.items():
                    rows[name][role] = runs[0]
    write_new(out, manifest_text(list(rows.values()), root, out.parent, keep_empty=True))
    return len(rows)


def survey_of_folder(root: Path, given: Given) -> Survey:
    """What a folder holds, as `init` understands it, with every subject loaded."""
    plan = understand(root, given).plan
    is_whole = len(plan.seen.takes) == len(plan.seen.subjects) or plan.proposal.rows
    return plan.seen if is_whole else survey(plan.dataset, plan.proposal.options.get("path", root))


def survey_of_config(path: Path, data: Path | None, rate: float | None) -> Survey:
    document = open_document(path)
    with document.explaining():
        dataset = dataset_of(document, rate)
        return survey(dataset, locate(dataset, document.folder, data))


def refuse_existing(path: Path) -> None:
    if path.exists():
        raise EmgxError(f"{path} is there already; move it, or name another file with --out")


def write_new(path: Path, text: str) -> None:
    refuse_existing(path)
    with writing_to(path.parent, "name another place with --out"):
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(text)


def _notices(plan: Plan, left_out: dict[str, str], rough_rate: float | None) -> list[Notice]:
    """Those of the loader, and what only `init` knows."""
    excused = {name: excuse for name, excuse in left_out.items() if excuse != EMPTY}
    notices = [each for each in plan.seen.notices if each.case not in excused]
    if plan.proposal.rows:  # the files that a new manifest leaves out are all named below
        notices = [each for each in notices if each.code != "unlisted_files"]
    for name, excuse in excused.items():
        case = f"{name} ({excuse})" if excuse else name
        notices.append(Notice("Files were set aside", case, code="set_aside"))
    if plan.split.skipped:
        topic = "Subjects that have too few classes or repetitions for the split are not scored"
        notices.append(Notice(topic, listing(plan.split.skipped), code="skipped_subject"))
    if plan.lacks_rate:
        topic = "The files state no rate, so windows are in samples. Give it with --rate."
        hint = f" Their time stamps suggest about {rough_rate:g} Hz." if rough_rate else ""
        notices.append(Notice(topic + hint, code="no_rate"))
    return notices
