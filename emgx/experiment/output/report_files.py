"""Keeps report.html and figures/ in step with the tables, and draws only if they are not."""

import re
from collections.abc import Callable

from emgx.core.errors import SettingError
from emgx.core.text import listing, unknown
from emgx.execution.cache import key_of
from emgx.execution.code_version import code_version
from emgx.experiment.output.results_folder import ResultsFolder
from emgx.experiment.stages import Run

REPORT = "report.html"

_FIGURE_IN_PAGE = re.compile(r"<code>(figures/[^<]+)</code>")


def check_report_settings(run: Run) -> None:
    """The names that only the data can confirm, before any time goes into fitting."""
    settings = run.config.report
    subjects = [job.source.subject for group in run.groups for job in group.jobs]
    with run.config.document.explaining():
        if settings.subject not in (None, *subjects):
            raise SettingError(
                unknown("subject", settings.subject, subjects), ("report", "subject")
            )
        columns = run.features.columns
        for name in settings.view if isinstance(settings.view, list) else ():
            if name not in columns:
                problem = f"there is no column '{name}'; they are {listing(columns, 24)}"
                raise SettingError(problem, ("report", "view"))


def report_stamp(key: str, *contents: object) -> str:
    """Equal for equal reports. `contents` is what one shows beyond the experiment `key`."""
    return key_of(key, contents, code_version())


def publish_with_report(
    folder: ResultsFolder, key: str, stamp: str, draw: Callable[[], dict[str, bytes]] | None
) -> None:
    """Publish the staged files with a report to match. Without `draw`, an outdated one goes."""
    if _is_current(folder, key, stamp):
        folder.publish(key)
        return
    files = draw() if draw else {}
    for name, content in files.items():
        folder.stage(name).write_bytes(content)
    folder.publish(key)
    for name in [REPORT, *(f"figures/{path.name}" for path in folder.path.glob("figures/*"))]:
        if name not in files and (own := folder.current(key, name)):
            own.unlink()


def _is_current(folder: ResultsFolder, key: str, stamp: str) -> bool:
    page = folder.current(key, REPORT)
    text = page.read_text(encoding="utf-8") if page else ""
    names = (stem + suffix for stem in _FIGURE_IN_PAGE.findall(text) for suffix in (".png", ".pdf"))
    return stamp in text and all(folder.current(key, name) for name in names)
