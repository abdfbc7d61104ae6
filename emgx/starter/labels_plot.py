"""The picture of a config's trials, for `emgx inspect CONFIG --plot`."""

from pathlib import Path

from emgx.config.document import open_document
from emgx.config.settings import dataset_of
from emgx.core.errors import EmgxError, SettingError, under
from emgx.core.text import unknown
from emgx.datasets.loading import find_sources, load_subject
from emgx.datasets.settings import locate
from emgx.report.label_views import labels_drawing
from emgx.report.recording_plot import write_plot
from emgx.report.settings import parse_report
from emgx.signal.filters import FILTERS


def plot_labels(config: Path, data: Path | None, rate: float | None, out: Path) -> str:
    """Draws the subject that `report.subject` names, or else the first. Returns the caption."""
    document = open_document(config)
    with document.explaining():
        dataset = dataset_of(document, rate)
        if dataset.trait("ready_features"):
            raise EmgxError("this data is ready features, so --plot has no signal to draw")
        with under("preprocess"):
            filters = FILTERS.choose_chain(document.section("preprocess"))
        with under("report"):
            wanted = parse_report(document.section("report")).subject
        sources = find_sources(dataset, locate(dataset, document.folder, data))
        subjects = [source.subject for source in sources]
        if wanted not in (None, *subjects):
            raise SettingError(unknown("subject", wanted, subjects), ("report", "subject"))
        for source in (each for each in sources if wanted in (None, each.subject)):
            if drawing := labels_drawing(load_subject(dataset, source), dataset, filters):
                write_plot(drawing, out)
                return drawing.caption
    raise EmgxError("no labelled trial is left after the selection, so there is nothing to draw")
