"""What a run, a sweep and `init` say about labels that are part rest, and about corrected ones."""

import re
from pathlib import Path

import numpy as np
import pytest
import yaml

import emgx
from emgx.core.errors import EmgxError
from emgx.experiment.output.drawing import result_of
from emgx.report.label_views import accuracy_by_time, labels_drawing
from emgx.report.methods import methods_paragraph
from tests.contractions import FIVE, cued_recording, folder_of_takes, take, write
from tests.starter.layouts import command, init, written
from tests.support import evaluated

pytestmark = pytest.mark.filterwarnings("ignore::emgx.core.notices.EmgxWarning")

METHOD = {"window": "200ms", "features": "mav", "classifier": "lda"}


def run(dataset, **keys):
    return evaluated({"dataset": dataset | keys, **METHOD})


def rest_warning(scored):
    return next((each.topic for each in scored.notices if each.code == "rest_inside"), None)


def share_in(text):
    return int(re.search(r"(\d+)%", text)[1])


def test_takes_that_run_through_rest_get_a_warning_with_the_share():
    warning = rest_warning(run(folder_of_takes()))
    assert share_in(warning) == pytest.approx(100 * 11 / 21, abs=1)
    assert "find_contractions" in warning


def test_late_reactions_get_a_warning_that_names_the_other_step():
    warning = rest_warning(run(cued_recording(delay=0.6)[0]))
    assert share_in(warning) == pytest.approx(100 * 0.6 / 2, abs=2)
    assert "align_to_onsets" in warning


def test_one_subject_whose_trials_are_part_rest_is_named():
    dataset = folder_of_takes([(2.5, 5)], 5)
    for subject in (2, 3, 4):
        for number, name in enumerate(("fist_1", "fist_2", "open_1", "open_2")):
            write(f"lab/S{subject}/{name}.csv", take([(0, 5)], 5, name[:4], seed=subject + number))
    cases = [each.case for each in run(dataset).notices if each.code == "rest_inside"]
    assert cases == ["50% in subject 1"]


def test_labels_that_follow_the_muscles_get_no_warning():
    assert rest_warning(run(cued_recording(delay=0.1)[0])) is None
    late = cued_recording(delay=0.6)[0]
    assert rest_warning(run(late, relabel={"shift": {"by": "600ms"}})) is None
    assert rest_warning(run(folder_of_takes([(0, 5)], 5))) is None
    assert rest_warning(run(folder_of_takes(), relabel="find_contractions")) is None


def test_pauses_that_are_not_named_as_rest_do_not_add_to_the_share():
    warning = rest_warning(run(cued_recording(delay=0.6)[0], rest=None))
    assert share_in(warning) == pytest.approx(100 * 0.6 / 2, abs=2)
    with pytest.raises(EmgxError, match="unknown class '00'"):
        run(cued_recording(delay=0.6)[0], rest="00")


def test_contractions_of_one_stated_trial_are_one_take_even_in_a_file_of_several_classes():
    signal = np.vstack([take(FIVE, 21, "fist"), take(FIVE, 21, "open", seed=1)])
    write("all.csv", signal, np.repeat([1, 2], len(signal) // 2))
    dataset = {"loader": "files", "path": "all.csv", "label_column": "label", "rate": 200}
    assert run(dataset, relabel="find_contractions").scores.headline["shared_take"]
    assert "shared_take" not in run(cued_recording()[0], relabel="align_to_onsets").scores.headline


def test_trials_in_different_stretches_of_one_file_are_not_one_take():
    holds = [take([(0, 2)], 2, ("fist", "open")[number % 2], seed=number) for number in range(6)]
    facts = np.repeat([[number % 2 + 1, number // 2 + 1] for number in range(6)], 400, axis=0)
    header = "emg1,emg2,emg3,label,session"
    np.savetxt("all.csv", np.c_[np.vstack(holds), facts], "%g", ",", header=header, comments="")
    dataset = {"loader": "files", "path": "all.csv", "label_column": "label", "rate": 200}
    assert "shared_take" not in run(dataset, session_column="session").scores.headline


def test_the_bursts_of_a_walk_are_not_called_rest():
    assert rest_warning(run(folder_of_takes([(s, s + 0.5) for s in range(8)], 8))) is None


@pytest.mark.parametrize(
    ("keys", "relabelled", "left_out"),
    [
        # Each of the nine cues gives 0.6 s to rest, and takes 0.6 s from it.
        ({"relabel": {"shift": {"by": "600ms"}}}, 18 * 0.6, 0),
        ({"relabel": {"shift": {"by": "600ms"}}, "exclude_classes": [0]}, 9 * 0.6, 9 * 0.6),
        ({"relabel": {"trim": {"start": "500ms", "stop": "100ms"}}}, 0, 19 * 0.6),
        ({"relabel": {"trim": {"start": "500ms"}}, "classes": [1, 2]}, 0, 6 * 0.5),
    ],
)
def test_the_changed_seconds_are_in_the_summary_the_tables_and_the_methods(
    keys, relabelled, left_out
):
    scored = run(cued_recording()[0], **keys)
    for table in (scored.scores.summary, scored.scores.errors):
        assert table["relabelled_seconds"].item() == pytest.approx(relabelled)
        assert table["left_out_seconds"].item() == pytest.approx(left_out)
    sentence = f"{relabelled:.1f} s were relabelled and {left_out:.1f} s were left out"
    assert sentence in scored.caveats
    assert sentence in methods_paragraph(result_of(scored), {"emgx": "", "scikit-learn": ""})


def test_with_no_rate_the_share_stands_in_for_the_seconds():
    dataset = folder_of_takes() | {"rate": None, "relabel": {"trim": {"start": 420}}}
    scored = evaluated({"dataset": dataset, **METHOD, "window": 40})
    assert scored.scores.headline["changed_by_relabelling"] == pytest.approx(10)
    assert "10% of the labelled signal" in scored.caveats


def test_a_run_without_relabelling_says_nothing_of_it():
    scored = run(folder_of_takes(), rename={"fist": "grip"})
    assert "relabelled_seconds" not in scored.scores.summary and not scored.caveats


@pytest.mark.parametrize(
    ("relabel", "vary", "data_sets"),
    [
        (None, {"dataset.relabel": ["none", "find_contractions"]}, 2),
        ("trim", {"dataset.relabel.trim.start": ["100ms", "300ms"]}, 2),
        ("find_contractions", {"dataset.channels": [[1, 2], [2, 3]]}, 2),
        ("find_contractions", {"window.length": ["100ms", "200ms"]}, 1),
        ({"trim": {"start": 5}}, {"dataset.channels": [[1, 2], [2, 3]]}, 1),
    ],
)
def test_a_sweep_ranks_only_rows_with_the_same_labels(relabel, vary, data_sets):
    config = {"dataset": folder_of_takes() | {"relabel": relabel}, **METHOD}
    summary = emgx.sweep(config, vary, report=False).summary
    assert summary["data_set"].nunique() == data_sets and summary["rank"].notna().all()


def test_a_config_that_names_the_new_rest_still_runs_with_the_step_switched_off():
    assert rest_warning(run(folder_of_takes(), rest="rest"))


def test_brief_pauses_are_no_lost_trials():
    dataset = folder_of_takes([(0.15, 3)], 3) | {"relabel": "find_contractions", "rest": "rest"}
    for name in ("rest_1", "rest_2"):
        write(f"lab/S1/{name}.csv", take([], 3, seed=int(name[-1])))
    scored = run(dataset)
    assert (scored.features.trials["windows"] == 0).any()
    assert scored.scores.headline["coverage"] == 100


def test_the_accuracy_along_a_trial_shows_a_late_reaction():
    scored = run(cued_recording(delay=0.6)[0])
    parts = (each.predictions for each in scored.tested())
    curve = accuracy_by_time(result_of(scored), parts)["Movements"]
    assert curve.index.to_numpy() == pytest.approx(np.arange(1, 11) * 0.2)
    assert curve.tolist() == [0] * 3 + [100] * 7


def test_the_figure_has_the_trials_before_and_after():
    scored = run(folder_of_takes(), relabel="find_contractions")
    recordings = scored.features.jobs[0].recordings()
    fist, _ = labels_drawing(recordings, scored.config.dataset, ()).figure.axes
    before, after = (
        np.array([path.get_extents().intervalx for path in strip.get_paths()])
        for strip in fist.collections
    )
    assert before.tolist() == [[0, 21]]
    assert after == pytest.approx(np.array(FIVE), abs=0.051)


def test_the_report_has_both_figures_and_the_accuracy_by_trial():
    config = {"dataset": folder_of_takes() | {"relabel": "find_contractions"}, **METHOD}
    page = (emgx.run(config, out="out").out / "report.html").read_text("utf-8")
    assert all(text in page for text in ("figures/labels", "figures/accuracy_by_time", "By trial"))


@pytest.mark.parametrize(("flags", "name"), [([], "emgx-plot.png"), (["a.pdf"], "a.pdf")])
def test_inspect_draws_a_config(flags, name):
    dataset = folder_of_takes() | {"relabel": "find_contractions"}
    config = {"dataset": dataset, "preprocess": [{"resample": {"rate": 100}}]}
    Path("c.yaml").write_text(yaml.safe_dump(config))
    assert command("inspect", "c.yaml", "--plot", *flags).exit_code == 0
    assert Path(name).read_bytes()[:4] in (b"\x89PNG", b"%PDF")


def test_init_writes_the_step_and_splits_one_take_by_its_contractions():
    folder_of_takes(takes=1, labels=("fist", "open", "pinch"))
    result = init()
    config = written()
    assert (config["dataset"]["relabel"], config["dataset"]["rest"]) == (
        ["find_contractions"],
        "rest",
    )
    assert config["evaluation"]["split"] == "leave_one_repetition_out"
    assert "15 contractions" in " ".join(result.stdout.split())


def test_init_takes_a_class_that_is_as_quiet_as_the_pauses_for_rest():
    folder_of_takes(labels=("fist", "open", "pinch"))
    for number in (1, 2):
        write(f"lab/S1/wave_{number}.csv", take([], 21, seed=100 + number))
    init()
    assert written()["dataset"]["rest"] == "wave"


def test_init_aligns_late_reactions():
    cued_recording()
    init()
    assert written()["dataset"]["relabel"] == ["align_to_onsets"]


@pytest.mark.parametrize(("spans", "seconds"), [([(0, 5)], 5), ([(0.8, 1.5)], 2)])
def test_init_only_suggests_the_step_for_holds_and_for_quick_gestures(spans, seconds):
    folder_of_takes(spans, seconds, takes=3)
    init()
    text = Path("config.yaml").read_text("utf-8")
    assert "relabel" not in written()["dataset"]
    uncommented = yaml.safe_load(text.replace("# relabel", "relabel"))
    assert uncommented["dataset"]["relabel"] == ["find_contractions"]
