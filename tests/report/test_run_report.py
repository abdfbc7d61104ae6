import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import yaml
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import emgx
from emgx.config.settings import load_config
from emgx.core.errors import EmgxError
from emgx.execution.workspace import open_workspace
from emgx.experiment.audit.run import run_audit
from emgx.report.tables import LEAKY, SIMULATED
from tests.support import evaluated, small, trial_signal, write_study

pytestmark = pytest.mark.filterwarnings("ignore::emgx.core.notices.EmgxWarning")

SCORES = {"confusion", "error_by_class", "error_by_subject"}
SPACE = {"feature_space_2d", "feature_space_3d"}
TIME = {"signal", "features_over_time", "decisions_over_time", "accuracy_by_time"}
HOLDOUT = {"split": {"holdout": {"test": [4]}}}


def run(config, **options):
    return emgx.run(config, jobs=1, out="out", **options)


def points_of(drawing):
    return np.vstack([line.get_xydata() for line in drawing.figure.axes[0].lines])


@pytest.mark.parametrize(
    ("config", "expected"),
    [
        (
            {"dataset": {"loader": "blobs"}, "classifier": "qda"},
            {"confusion", "error_by_class", "feature_space_2d", "decision_regions"},
        ),
        (
            small(reducer={"pca": {"n_components": 2}}, postprocess=["reject", "majority_vote"]),
            SCORES | SPACE | TIME | {"decision_regions", "explained_variance"},
        ),
        (
            small(window="trial", features="raw", evaluation={"split": "random_trials"}),
            SCORES | SPACE | {"signal"},
        ),
        (
            small(dataset={"n_classes": 2}, evaluation={"split": "leave_one_subject_out"}),
            SCORES | SPACE | TIME,
        ),
        (small(dataset={"channels": [1]}, features="mav"), SCORES | TIME),
    ],
    ids=["ready features", "two components", "raw trials", "new subject", "one column"],
)
def test_each_kind_of_run_gets_the_figures_that_suit_it(drawings, config, expected):
    out = run(config).out
    assert set(drawings) == expected
    files = {f"{name}.{suffix}" for name in expected for suffix in ("png", "pdf")}
    assert {path.name for path in (out / "figures").iterdir()} == files


def test_every_figure_of_a_leaky_simulated_run_says_both(drawings):
    run(small(reducer="pca", evaluation={"split": "resubstitution", "allow_leakage": True}))
    assert {each.caveat for each in drawings.values()} == {f"{LEAKY} {SIMULATED}"}
    assert "training windows themselves" in drawings["feature_space_2d"].caption


def test_the_figures_agree_with_the_tables(drawings, page_text):
    result = run(small(dataset={"n_subjects": 3}, evaluation=HOLDOUT, postprocess="majority_vote"))
    bars = drawings["error_by_subject"].figure.axes[0].patches
    assert [bar.get_height() for bar in bars] == list(result.errors["error_rate"])
    median = result.errors.sort_values("accuracy", kind="stable").iloc[1]
    decisions = drawings["decisions_over_time"]
    assert f"subject {median['subject']}," in decisions.caption
    rates = median[["raw_accuracy", "accuracy", "no_restart_accuracy"]]
    titles = [axes.get_title("left") for axes in decisions.figure.axes]
    assert [title.split(": ")[1] for title in titles] == [f"{rate:.1f}% right" for rate in rates]
    assert f"Accuracy {result.summary['accuracy'][0]:.1f}% 95% CI" in page_text(result.out)


def test_a_projection_is_fitted_on_training_windows_and_shows_test_windows(drawings):
    config = small(dataset={"n_subjects": 1, "trial_length": "2s"}, evaluation=HOLDOUT)
    run(config)
    extracted = evaluated(config).features
    table = extracted.table(extracted.jobs[0])
    test = (table.rows["repetition"] == "4").to_numpy()
    lda = LinearDiscriminantAnalysis().fit(table.matrix[~test], table.rows["label"][~test])
    expected = lda.transform(table.matrix[test])
    np.testing.assert_allclose(abs(points_of(drawings["feature_space_2d"])), abs(expected), 1e-6)


def test_the_chosen_subject_and_columns_are_the_ones_drawn(drawings, tmp_path):
    report = {"subject": 2, "view": ["mav:emg2", "mav:emg1"]}
    out = run({**write_study(tmp_path / "study"), "report": report}).out
    first_trial = trial_signal(subject=2, label=0, repetition=1)
    first_window = np.abs(first_trial[:100]).mean(axis=0)[::-1]
    np.testing.assert_allclose(points_of(drawings["feature_space_2d"])[0], first_window)
    channel = np.array([trial_signal(2, c, r)[:, 0] for c in range(3) for r in (1, 2, 3)])
    scale = drawings["signal"].figure.axes[0].texts[0].get_text()
    assert scale.strip() == f"−{-channel.min():.3g} to {channel.max():.3g}"
    times = drawings["features_over_time"].figure.axes[0].lines[0].get_xdata()
    assert times[1:3] == pytest.approx([0.05, 0.1])
    assert yaml.safe_load((out / "config.yaml").read_text())["report"]["view"] == report["view"]


@pytest.mark.parametrize(
    ("report", "message"),
    [
        ({"view": "pac"}, "report.view: unknown view 'pac'"),
        ({"view": ["mav:ch1"]}, "two or three different columns"),
        ({"view": ["mav:ch1", "mav:ch9"]}, "report.view: there is no column 'mav:ch9'"),
        ({"subject": 7}, "report.subject: unknown subject '7'"),
    ],
)
def test_a_wrong_setting_is_refused(report, message):
    with pytest.raises(EmgxError, match=message):
        run(small(report=report))


def test_a_report_is_drawn_again_only_if_it_is_out_of_date(drawings):
    out = run(small()).out
    drawings.clear()
    run(small())
    assert not drawings
    (out / "figures/confusion.pdf").unlink()
    run(small())
    assert (out / "figures/confusion.pdf").exists()


def test_a_new_view_keeps_the_audit_and_leaves_no_old_figure(drawings, page_text, tmp_path):
    config, out = small(dataset={"class_offset": 3}, report={"view": "pca"}), tmp_path / "out"
    with open_workspace(jobs=1) as workspace:
        findings, _ = run_audit(load_config(config), workspace, 3, out=out, draw=True)
    (out / "figures/mine.png").write_text("mine")
    run({**config, "report": {"view": "ulda"}})
    assert "ULDA projection" in page_text(out)
    assert all(verdict in page_text(out) for verdict in findings["verdict"])
    assert "ALARM: The channels' DC offsets" in page_text(out)
    assert not (out / "figures/explained_variance.png").exists()
    assert (out / "figures/mine.png").exists()


def test_without_a_report_matplotlib_is_never_loaded(tmp_path):
    script = (
        f"import sys, emgx; config = {small()!r}; emgx.run(config, jobs=1, report=False); "
        "emgx.sweep(config, {'seed': [1]}, jobs=1, report=False); "
        "sys.exit('matplotlib' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
    assert len(list(tmp_path.glob("results/*/summary.csv"))) == 2
    assert not list(tmp_path.rglob("report.html"))


def test_ninapro_with_rest(drawings, page_text, real_data):
    dataset = {"loader": "ninapro", "path": "ninapro/db5", "database": 5, "exercises": [1]}
    config = small(window="200ms", features="mav", evaluation=HOLDOUT)
    out = run({**config, "dataset": {**dataset, "subjects": [1]}}, data=real_data).out
    counts = pd.read_csv(out / "confusion.csv", index_col=0).to_numpy()
    shown = drawings["confusion"].figure.axes[0].collections[0].get_array()
    np.testing.assert_allclose(shown, 100 * counts / counts.sum(axis=1, keepdims=True))
    for phrase in ("13 classes (one of them rest)", "200 ms (40 samples)", "imbalanced", "Atzori"):
        assert phrase in page_text(out)
