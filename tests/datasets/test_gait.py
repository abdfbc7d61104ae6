import numpy as np
import pytest

from emgx.core.errors import EmgxError
from emgx.core.values import Event, Recording
from emgx.signal.strides import foot_event, strides

WALK = "L_tibialis_anterior,R_soleus,EMG 7,L_soleus\n1,2,3,0\n-1,-3,1,0\n"


def walk_with(*events):
    return Recording(np.zeros((600, 1)), 100, ["emg"], [""], events)


def test_each_muscle_is_a_trial_and_the_file_is_the_repetition(load, study):
    recordings = load("gait", study(["P1/day2/walk.csv"], WALK), rate=1000)
    assert [(each.name, each.recording.signal.tolist()) for each in recordings] == [
        ("P1/day2/walk.csv:L_tibialis_anterior", [[1], [-1]]),
        ("P1/day2/walk.csv:R_soleus", [[2], [-3]]),
    ]
    last = recordings[-1]
    assert (last.subject, last.session, last.recording.channels) == ("P1", "day2", ["emg"])
    assert last.trials == ((0, 2, "soleus", "P1/day2/walk"),)
    assert "EMG 7, L_soleus" in last.recording.warnings[-1]


def test_a_file_without_muscles_is_refused(load, study):
    with pytest.raises(EmgxError, match="names a muscle"):
        load("gait", study(["walk.csv"]), rate=1000)


def test_strides_follow_one_foot():
    left = [Event(time, "Foot Strike", "Left") for time in (2.1, 1.0, 3.0, 7.0)]
    walk = walk_with(*left, Event(1.5, "RHS"), Event(2.5, "RHS"), Event(1.6, "Foot Off", "Left"))
    assert strides(walk, "left") == [(100, 210), (210, 300)]
    assert strides(walk, "right") == [(150, 250)]
    assert strides(walk, None) == []


def test_a_missed_strike_makes_no_double_stride():
    walk = walk_with(*(Event(time, "LHS") for time in (0, 1, 3, 4)))
    assert strides(walk, "left") == [(0, 100), (300, 400)]


@pytest.mark.parametrize(
    ("folder", "subjects", "sessions", "walks"),
    [
        ("six-muscles", 6, {"crouch", "normal"}, 12),
        ("fifteen-muscles", 1, {"1"}, 5),
        ("lower-limb", 11, {"mar"}, 11),
    ],
)
def test_real_sets_need_no_pattern(load, real_data, folder, subjects, sessions, walks):
    recordings = load("gait", real_data / "gait" / folder)
    assert len({each.subject for each in recordings}) == subjects
    assert {each.session for each in recordings} == sessions
    assert len({each.trials[0].repetition for each in recordings}) == walks


def test_real_strides_last_about_a_second(load, real_data):
    recordings = load("gait", real_data / "gait" / "six-muscles", strides=True)
    lengths = [trial.stop - trial.start for each in recordings for trial in each.trials]
    assert lengths and min(lengths) > 600 and max(lengths) < 2000


@pytest.mark.parametrize(
    ("label", "context", "meaning"),
    [
        ("RHS", "", ("strike", "right")),
        ("LTO", "", ("off", "left")),
        ("Foot Off", "Right", ("off", "right")),
        ("heel_strike_left", "", ("strike", "left")),
        ("Toe Off", "General", ("off", None)),
        ("RON", "", None),
        ("STOP", "", None),
    ],
)
def test_the_names_of_foot_events(label, context, meaning):
    assert foot_event(label, context) == meaning


def test_each_real_walk_without_a_stride_is_named_once(load, real_data):
    folder = real_data / "gait" / "six-muscles"
    dropped = [each for each in load("gait", folder, strides=True) if not each.trials]
    crouched = sorted(path.relative_to(folder).as_posix() for path in folder.glob("*/crouch*/*"))
    by_file = [each for each in dropped if ":" not in each.name]
    assert [each.name for each in by_file] == crouched
    assert all(each.recording.warnings[-1].code == "no_stride" for each in dropped)


def test_a_channel_whose_side_has_no_stride_is_named(load, study):
    values = np.random.default_rng(0).normal(size=(300, 2))
    marks = {50: "LHS", 100: "RHS", 150: "LHS"}
    rows = [f"{a:.3f},{b:.3f},{marks.get(at, '')}" for at, (a, b) in enumerate(values)]
    folder = study(["walk.csv"], "\n".join(["L_soleus,R_soleus,event", *rows]))
    left, right = load("gait", folder, rate=100, strides=True)
    assert [trial[:2] for trial in left.trials] == [(50, 150)]
    assert (right.name, right.trials) == ("walk.csv:R_soleus", ())
    assert right.recording.warnings[-1].code == "no_stride"


def test_the_warning_about_channels_names_only_those_left_out(load, study):
    recordings = load("gait", study(["P1/day2/walk.csv"], WALK), rate=1000)
    found = {(each.code, each.details) for one in recordings for each in one.recording.warnings}
    assert found == {("channels_left_out", "P1/day2/walk.csv (EMG 7, L_soleus)")}
