"""`dataset.phases`. The walks are at 100 Hz, so an event at 0.6 s is at sample 60."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import emgx
from emgx.core.errors import EmgxError, SettingError
from emgx.core.values import Event, Recording
from emgx.datasets.events import own_events
from emgx.datasets.phases import phase_trials
from tests.support import ROOT

PHASES = {"stance": ["RHS", "RTO"], "swing": ["RTO", "RHS"]}
RIGHT = {"RHS": [1, 2, 3, 4], "RTO": [1.6, 2.6, 3.6]}
LEFT = {"LHS": [1.5, 2.5, 3.5], "LTO": [1.1, 2.1, 3.1]}
WHOLE = [
    (100, 160, "stance"), (160, 200, "swing"), (200, 260, "stance"), (260, 300, "swing"),
    (300, 360, "stance"), (360, 400, "swing"),
]  # fmt: skip


def write_walk(name, events, header="time,event"):
    """A recording of 6 s, with a table of its events unless they are None."""
    path = Path("lab", f"{name}.csv")
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(path, np.random.default_rng(0).normal(size=(600, 2)), "%.3f", ",")
    if events is not None:
        rows = [f"{time},{label}" for label, times in events.items() for time in times]
        path.with_name(f"{path.stem}_events.csv").write_text("\n".join([header, *rows]))


@pytest.fixture(params=["files", "manifest"])
def walks(request, load):
    """Loads the folder `lab`, in which each subject has a folder, with either loader."""

    def load_walks(**options):
        options = {"rate": 100, "labels": "events", "phases": PHASES} | options
        if request.param == "files":
            return load("files", Path("lab"), pattern="{subject}/*.csv", **options)
        paths = sorted(path for path in Path("lab").glob("*/*.csv") if "_" not in path.name)
        rows = "".join(f"{path},{path.parent.name}\n" for path in paths)
        Path("list.csv").write_text(f"path,subject\n{rows}")
        return load("manifest", Path("list.csv"), **options)

    return load_walks


def spans(trials):
    return [trial[:3] for trial in trials]


def codes(recording):
    return [warning.code for warning in recording.warnings]


def of_own_events(events, phases=PHASES, seconds=6):
    """`events` has the times of each label, or of each label and context."""
    marked = [
        Event(time, *([name] if isinstance(name, str) else name))
        for name, times in events.items()
        for time in times
    ]
    walk = Recording(np.zeros((100 * seconds, 1)), 100, ["emg"], [""], tuple(marked))
    return phase_trials(walk, own_events(walk), phases)


def test_a_phase_outlasts_the_other_foots_events(walks):
    write_walk("A/a", RIGHT | LEFT)
    [walk] = walks()
    assert (spans(walk.trials), codes(walk.recording)) == (WHOLE, [])


def test_without_phases_an_event_lasts_until_the_next(walks):
    write_walk("A/a", RIGHT | LEFT)
    assert spans(walks(phases=None)[0].trials)[:2] == [(100, 110, "RHS"), (110, 150, "LTO")]


def test_phases_need_no_key_labels(walks):
    write_walk("A/a", RIGHT)
    assert spans(walks(labels=None)[0].trials) == WHOLE


def test_the_events_may_be_in_a_named_file(walks):
    write_walk("A/a", RIGHT)
    write_walk("A/b", None)
    marked, unmarked = walks(labels="*_events.csv")
    assert spans(marked.trials) == WHOLE
    assert "no_events" in codes(unmarked.recording)


def test_the_events_may_be_pulses_in_a_column(load):
    trigger = np.zeros(600)
    trigger[[100, 200, 300, 400]], trigger[[160, 260, 360]] = 1, 2
    signal = np.random.default_rng(0).normal(size=(600, 2))
    np.savetxt("walk.csv", np.column_stack([signal, trigger]), "%.3f", ",")
    phases = {"stance": [1, 2], "swing": [2, 1]}
    [walk] = load("files", Path("walk.csv"), rate=100, label_column=3, phases=phases)
    assert spans(walk.trials) == WHOLE


def test_an_event_is_named_with_its_context_in_any_case_and_spacing():
    events = {
        ("Foot Strike", "Right"): RIGHT["RHS"], ("Foot Off", "Right"): RIGHT["RTO"],
        ("Foot Strike", "Left"): LEFT["LHS"], ("Foot Off", "Left"): LEFT["LTO"],
    }  # fmt: skip
    phases = {
        "stance": ["Right Foot Strike", "right  foot off"],
        "swing": ["RIGHT_FOOT_OFF", "RightFootStrike"],
    }
    assert spans(of_own_events(events, phases)[1]) == WHOLE


def test_a_column_of_sides_is_the_context_and_cannot_be_left_out(walks):
    events = {"right,HS": RIGHT["RHS"], "right,TO": RIGHT["RTO"], "left,HS": LEFT["LHS"]}
    write_walk("A/a", events, "time,side,event")
    phases = {"stance": ["Right HS", "Right TO"], "swing": ["Right TO", "Right HS"]}
    assert spans(walks(phases=phases)[0].trials) == WHOLE
    with pytest.raises(SettingError) as caught:
        walks(phases={"stance": ["HS", "TO"]})
    assert caught.value.code == "unknown_event"


def test_a_label_that_names_its_foot_needs_no_context():
    events = {("RHS", "Right"): RIGHT["RHS"], ("RTO", "Right"): RIGHT["RTO"]}
    assert spans(of_own_events(events)[1]) == WHOLE


@pytest.mark.parametrize(
    ("changed", "lost", "count"),
    [
        ({"RTO": [1.6, 3.6]}, [2, 3], "1 of 3 for stance, 1 of 3 for swing"),
        ({"RHS": [1, 3, 4]}, [1, 2], "1 of 3 for stance, 1 of 3 for swing"),
        ({"RHS": [1, 3, 4], "RTO": [2.6, 3.6]}, [0, 1, 2], "1 of 2 for stance"),
        ({"RHS": [1, 3, 4], "RTO": [1.6, 3.6]}, [1, 2, 3], "1 of 2 for swing"),
    ],
    ids=["toe-off", "strike", "a stride within a stance", "a stride within a swing"],
)
def test_a_missing_event_gives_no_phase_that_spans_strides(changed, lost, count):
    walk, trials = of_own_events(RIGHT | changed)
    assert spans(trials) == [span for at, span in enumerate(WHOLE) if at not in lost]
    assert [(each.code, each.details) for each in walk.warnings] == [("phase_event_missing", count)]


def test_the_other_foot_shows_a_lost_stride_in_a_short_walk():
    walk, trials = of_own_events({"RHS": [1, 3], "RTO": [2.6]} | LEFT)
    assert spans(trials) == [(260, 300, "swing")]
    assert codes(walk) == ["phase_event_missing", "phase_absent"]


def test_the_time_between_steps_on_a_force_plate_is_no_swing():
    trials = of_own_events({"RHS": [1, 8, 15], "RTO": [1.6, 8.6, 15.6]}, seconds=20)[1]
    assert spans(trials) == [(100, 160, "stance"), (800, 860, "stance"), (1500, 1560, "stance")]


def test_phases_that_are_not_of_gait_may_be_long():
    phases = {"hold": ["go", "stop"], "pause": ["stop", "go"]}
    trials = of_own_events({"go": [1, 11], "stop": [9, 19]}, phases, seconds=20)[1]
    assert spans(trials) == [(100, 900, "hold"), (900, 1100, "pause"), (1100, 1900, "hold")]


def test_a_brief_phase_may_vary_much():
    events = {"RHS": [1, 2, 3], "LTO": [1.05, 2.06, 3.15]}
    trials = of_own_events(events, {"double": ["RHS", "LTO"]})[1]
    assert [trial.stop - trial.start for trial in trials] == [5, 6, 15]


def test_an_event_that_is_marked_twice_counts_once():
    walk, trials = of_own_events({name: 2 * times for name, times in RIGHT.items()})
    assert (spans(trials), codes(walk)) == (WHOLE, [])


def test_a_phase_ends_with_the_recording():
    walk, trials = of_own_events({"RHS": [1, 2], "RTO": [1.6, 2.6]}, seconds=2)
    assert (spans(trials), codes(walk)) == (WHOLE[:2], ["events_outside"])


def test_phases_that_overlap_are_refused(walks):
    write_walk("A/a", RIGHT | LEFT)
    with pytest.raises(EmgxError) as caught:
        walks(phases={"right": ["RHS", "RTO"], "left": ["LHS", "LTO"]})
    assert caught.value.code == "phases_overlap"


def test_an_event_that_no_file_has_is_refused_with_those_that_exist(walks):
    write_walk("A/a", RIGHT)
    write_walk("B/a", LEFT)
    with pytest.raises(SettingError, match=r"mean 'RTO'.*LHS, LTO, RHS, RTO") as caught:
        walks(phases={"stance": ["RHS", "RTOO"]})
    assert (caught.value.code, caught.value.key) == ("unknown_event", ("dataset", "phases"))


@pytest.mark.parametrize("events", [None, {"RTO": [1], "RHS": [2]}])
def test_phases_that_no_file_marks_are_refused(walks, events):
    write_walk("A/a", events)
    with pytest.raises(SettingError) as caught:
        walks(phases={"stance": ["RHS", "RTO"]})
    assert caught.value.code == "no_phases"


@pytest.mark.parametrize(
    ("events", "code"), [(None, "no_events"), ({}, "no_events"), (LEFT, "no_phases")]
)
def test_a_file_without_the_events_is_left_out_with_a_warning(walks, events, code):
    write_walk("A/a", events)
    write_walk("B/a", RIGHT)
    unmarked, marked = walks()
    assert unmarked.trials == () and code in codes(unmarked.recording)
    assert spans(marked.trials) == WHOLE


@pytest.mark.parametrize(
    ("options", "key"),
    [
        ({"duration": "1s"}, "duration"),
        ({"phases": {}}, "phases"),
        ({"phases": ["RHS", "RTO"]}, "phases"),
        ({"phases": {"stance": "RHS"}}, "phases"),
        ({"phases": {"stance": ["RHS", "LHS", "RTO"]}}, "phases"),
        ({"phases": {"stride": ["RHS", "rhs"]}}, "phases"),
    ],
)
def test_a_bad_setting_is_refused(walks, options, key):
    write_walk("A/a", RIGHT)
    with pytest.raises(SettingError) as caught:
        walks(**options)
    assert key in caught.value.key


def test_the_time_outside_the_phases_is_not_rest(walks):
    write_walk("A/a", RIGHT)
    assert spans(walks(rest="rest")[0].trials) == WHOLE


def test_the_repetition_is_the_walk_or_else_the_stride(walks):
    write_walk("A/a", RIGHT)
    write_walk("A/b", RIGHT)
    write_walk("B/a", {"RHS": RIGHT["RHS"], "RTO": [0.6, *RIGHT["RTO"]]})
    write_walk("B/b", None)
    found = ["".join(trial.repetition for trial in walk.trials) for walk in walks()]
    assert found == ["111111", "222222", "1223344", ""]


def test_a_missing_event_does_not_part_the_phases_of_later_strides(walks):
    write_walk("A/a", RIGHT | {"RHS": [1, 3, 4]})
    found = [(trial.start, trial.repetition) for trial in walks()[0].trials]
    assert found == [(100, "1"), (260, "1"), (300, "2"), (360, "2")]


def test_a_given_repetition_is_kept(load):
    write_walk("walk7", RIGHT)
    [walk] = load("files", Path("lab"), pattern="walk{repetition}.csv", rate=100, phases=PHASES)
    assert {trial.repetition for trial in walk.trials} == {"7"}


def test_real_phases_lie_between_the_files_own_events(load, real_data):
    found = load("files", real_data / "gait/six-muscles", pattern="{subject}/*/*", phases=PHASES)
    assert sum("no_events" in codes(each.recording) for each in found) == 6
    for walk in (each for each in found if "normal" in each.name):
        right = [each for each in walk.recording.events if each.label in ("RHS", "RTO")]
        expected = [
            (round(1000 * a.time), round(1000 * b.time), "stance" if a.label == "RHS" else "swing")
            for a, b in pairwise(right)
        ]
        assert spans(walk.trials) == expected != []


def test_real_events_with_a_context(load, real_data):
    phases = {"stance": ["Right Foot Strike", "Right Foot Off"]}
    found = load("files", real_data / "gait/fifteen-muscles", phases=phases)
    assert [trial.repetition for walk in found for trial in walk.trials] == list("12345")
    assert all(0.6 < (walk.trials[0].stop - walk.trials[0].start) / 1020 < 0.8 for walk in found)


def test_the_shipped_config_tells_stance_from_swing_in_a_new_person(real_data, monkeypatch):
    monkeypatch.setenv("EMGX_DATA", str(real_data))
    summary = emgx.run(ROOT / "configs/gait-phases.yaml", report=False).summary
    assert summary["subjects"].item() == 6
    assert summary["ci_low"].item() > summary["chance"].item() + 15
