"""`dataset.relabel` and `dataset.rename`, on simulated recordings."""

from pathlib import Path

import numpy as np
import pytest

import emgx
from emgx.core.errors import EmgxError
from emgx.datasets.relabelling import RELABELLING
from tests.contractions import FIVE, RATE, cued_recording, folder_of_takes, take, write

pytestmark = pytest.mark.filterwarnings("ignore::emgx.core.notices.EmgxWarning")


def load(dataset, **keys):
    return emgx.load_dataset(dataset | keys)


def edges(labelled, *left_out):
    return np.array([each[:2] for each in labelled.trials if each.label not in left_out]) / RATE


def codes(labelled):
    return [warning.code for warning in labelled.recording.warnings]


def test_what_is_quiet_has_no_label_unless_rest_is_named():
    dataset = folder_of_takes() | {"relabel": ["find_contractions"]}
    bare, with_rest = load(dataset)[0], load(dataset, rest="pause")[0]
    assert edges(bare) == pytest.approx(np.array(FIVE), abs=0.051)
    assert [each for each in with_rest.trials if each.label != "pause"] == list(bare.trials)
    assert [each.label for each in with_rest.trials] == ["pause", "fist"] * 5 + ["pause"]
    assert sum(each.stop - each.start for each in with_rest.trials) == 21 * RATE


def test_with_several_takes_the_take_stays_the_repetition():
    loaded = load(folder_of_takes(), relabel="find_contractions", rest="rest")
    assert [{t.repetition for t in each.trials} for each in loaded] == [{"1"}, {"2"}] * 2


def test_with_one_take_its_contractions_are_the_repetitions_and_a_pause_joins_the_next():
    fist, _ = load(folder_of_takes(takes=1), relabel="find_contractions", rest="rest")
    assert "".join(each.repetition for each in fist.trials) == "11223344555"


def test_merged_classes_with_one_take_each_are_still_counted_by_contraction():
    dataset = folder_of_takes(takes=1, labels=("fist", "open", "pinch"))
    loaded = load(dataset, relabel="find_contractions", rename={"pinch": "fist"})
    assert ["".join(t.repetition for t in each.trials) for each in loaded] == ["12345"] * 3


def test_a_take_with_another_count_is_named():
    dataset = folder_of_takes()
    write("lab/S1/open_2.csv", take(FIVE[:4], 21, "open"))
    loaded = load(dataset, relabel={"find_contractions": {"count": 5}})
    assert [each.name for each in loaded if "contraction_count" in codes(each)] == ["S1/open_2.csv"]
    assert len(loaded[-1].trials) == 4


def test_a_steady_hold_among_takes_with_rest_stays_whole_and_is_named():
    dataset = folder_of_takes()
    write("lab/S1/open_2.csv", take([(0, 21)], 21, "open"))
    *others, hold = load(dataset, relabel="find_contractions", rest="rest")
    assert hold.trials == ((0, 21 * RATE, "open", "2"),)
    assert codes(hold) == ["no_rest_found"] and not any(map(codes, others))


def test_a_knock_in_one_of_several_steady_holds_does_not_make_the_hold_rest():
    dataset = folder_of_takes([(0, 6)], 6, takes=3)
    knocked = take([(0, 6)], 6, "open")
    knocked[600:680] *= 8
    write("lab/S1/open_3.csv", knocked)
    loaded = load(dataset, relabel="find_contractions", rest="rest")
    assert all(edges(each).tolist() == [[0, 6]] for each in loaded)
    assert codes(loaded[-1]) == ["burst_in_hold"]


def test_a_take_that_keeps_far_less_than_the_others_is_named():
    dataset = folder_of_takes()
    write("lab/S1/open_2.csv", take([(4, 5)], 21, "open"))
    assert list(map(codes, load(dataset, relabel="find_contractions"))) == [
        [],
        [],
        [],
        ["little_kept"],
    ]


def test_only_the_takes_of_the_chosen_sessions_count():
    dataset = folder_of_takes() | {"pattern": "S{subject}/{label}_{session}.csv"}
    first = load(dataset, relabel="find_contractions", sessions=[2])[0]
    assert "".join(each.repetition for each in first.trials) == "12345"


def test_a_take_of_rest_is_left_alone_and_is_pointed_out_if_it_is_not_named_as_rest():
    dataset = folder_of_takes() | {"relabel": "find_contractions"}
    write("lab/S1/still_1.csv", take([], 21))
    assert codes(load(dataset, rest="rest")[-1]) == ["class_like_rest"]
    write("lab/S1/still_1.csv", take([(4, 6)], 21))
    still = load(dataset, rest="still")[-1]
    assert still.trials == ((0, 21 * RATE, "still", "1"),) and not codes(still)


def test_only_the_chosen_channels_are_searched():
    dataset = folder_of_takes(takes=1, labels=["fist"]) | {"relabel": "find_contractions"}
    write("lab/S1/fist_1.csv", np.c_[take(FIVE, 21)[:, 0], take([(0, 5)], 21)[:, 0]])
    assert len(load(dataset, channels=[1])[0].trials) == 5
    assert edges(load(dataset, channels=[2])[0]) == pytest.approx(np.array([(0, 5)]), abs=0.051)


@pytest.mark.parametrize(
    ("delay", "pause"), [(0.6, 2), (0, 2), (-0.3, 2), (1.2, 2), (0.6, 0.5), (0.4, 0)]
)
def test_cues_move_to_their_reactions(delay, pause):
    dataset, reactions = cued_recording(delay, pause)
    [before], [after] = load(dataset), load(dataset, relabel="align_to_onsets")
    expected = np.array([each[:2] for each in reactions])
    assert edges(after, "0") == pytest.approx(expected, abs=0.101)
    assert [t[2:] for t in after.trials if t.label != "0"] == [
        t[2:] for t in before.trials if t.label != "0"
    ]
    assert edges(after).ravel()[1:-1:2] == pytest.approx(edges(after).ravel()[2::2])


def test_a_cue_with_no_reaction_keeps_its_label_and_is_named():
    dataset, reactions = cued_recording()
    table = np.loadtxt("lab/S1.csv", delimiter=",", skiprows=1)
    start, stop = (round(edge * RATE) for edge in reactions[4][:2])
    table[start:stop, :3] = take([], 2)
    write("lab/S1.csv", table[:, :3], table[:, 3])
    [aligned] = load(dataset, relabel="align_to_onsets")
    assert codes(aligned) == ["no_reaction"]
    assert edges(aligned, "0")[4] == pytest.approx(reactions[4][:2], abs=0.101)


def test_a_file_that_starts_at_rest_is_a_cue_too():
    first = load(folder_of_takes([(1.5, 5)], 5), relabel="align_to_onsets")[0]
    assert edges(first) == pytest.approx(np.array([(1.5, 5)]), abs=0.051)


@pytest.mark.parametrize(
    ("by", "samples"), [("600ms", 120), ("-0.3s", -60), (7, 7), (-7, -7), ("0ms", 0), ("+1s", 200)]
)
def test_shift_moves_every_edge_and_rest_still_reaches_the_ends(by, samples):
    dataset, _ = cued_recording()
    [before], [after] = load(dataset), load(dataset, relabel={"shift": {"by": by}})
    expected = np.array([trial[:2] for trial in before.trials]) + samples
    expected[0, 0], expected[-1, 1] = 0, len(before.recording.signal)
    assert [list(trial[:2]) for trial in after.trials] == expected.tolist()


def test_steps_run_in_order_and_what_is_cut_off_has_no_label():
    steps = [{"shift": {"by": "1s"}}, {"trim": {"start": "500ms", "stop": 30}}]
    first = load(folder_of_takes(), relabel=steps, rest="rest")[0]
    assert first.trials == ((200 + 100, 4200 - 30, "fist", "1"),)


def test_a_trial_that_trim_uses_up_is_counted():
    dataset, _ = cued_recording(pause=0.5)
    [trimmed] = load(dataset, relabel={"trim": {"start": "600ms"}})
    assert [each.label for each in trimmed.trials] == ["0", *"123123123", "0"]
    assert [each.details for each in trimmed.recording.warnings] == ["8 trials"]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"relabel": "find_contraction"}, "find_contractions"),
        ({"relabel": "shift"}, "'by' is required"),
        ({"relabel": {"shift": {"by": "soon"}}}, "such as 300ms"),
        ({"relabel": {"trim": {"start": "-1s"}}}, "such as 300ms"),
        ({"relabel": {"find_contractions": {"count": 0}}}, "greater than or equal to 1"),
        ({"relabel": {"trim": {"start": "1s"}}, "rate": None}, "needs a sampling rate"),
        ({"rename": ["fist"]}, "write {old: new}"),
        ({"rename": {"fist": None}}, "exclude_classes"),
        ({"rename": {"fsit": "grip"}}, "rename: .*fsit.*fist"),
        ({"rename": {"fist": "grip"}, "classes": ["fist"]}, "write 'grip' here"),
        ({"rename": {"fist": "grip"}, "rest": "fist"}, "write 'grip' here"),
    ],
)
def test_a_mistake_is_named(keys, cause):
    with pytest.raises(EmgxError, match=cause):
        load(folder_of_takes(seconds=3), **keys)


def test_ready_features_have_no_contractions_to_find():
    with pytest.raises(EmgxError, match="no signal"):
        emgx.load_dataset({"loader": "blobs", "relabel": "find_contractions"})


def test_rename_names_and_merges_and_other_keys_use_the_new_names():
    dataset, _ = cued_recording()
    [before] = load(dataset)
    names = {"0": "rest", "1": "fist", "2": "open", "3": "open"}
    [after] = load(dataset, rename=names, rest="rest")
    assert after.trials == tuple(t._replace(label=names[t.label]) for t in before.trials)
    [chosen] = load(dataset, rename=names, rest="rest", classes=["open"])
    assert len(chosen.trials) == 6


@pytest.mark.parametrize("order", ["03", "30"])
def test_labels_that_are_merged_into_rest_go_with_the_next_movement(order):
    dataset, _ = cued_recording()
    [merged] = load(dataset, rename=dict.fromkeys(order, "rest"), rest="rest")
    assert "".join(each.repetition for each in merged.trials) == "1111222233333"


def test_two_classes_may_swap_their_names():
    loaded = load(folder_of_takes(seconds=3, takes=1), rename={"fist": "open", "open": "fist"})
    assert [each.trials[0].label for each in loaded] == ["open", "fist"]


def test_recordings_that_are_handed_back_are_not_changed_twice():
    dataset, _ = cued_recording()
    dataset |= {"relabel": {"shift": {"by": "600ms"}}, "rename": {"1": "2", "2": "1"}}
    config = {"dataset": dataset, "window": "200ms", "features": "mav", "classifier": "lda"}
    from_files = emgx.run(config, out="a", report=False)
    handed_back = emgx.run(config, recordings=load(dataset), out="b", report=False)
    assert handed_back.summary.equals(from_files.summary)
    assert from_files.summary["accuracy"].item() == 100
    bare = emgx.run(
        config | {"dataset": {"rest": 0}}, recordings=load(dataset), out="c", report=False
    )
    assert bare.summary["relabelled_seconds"].item() == pytest.approx(18 * 0.6)
    with pytest.raises(EmgxError, match="already relabelled"):
        emgx.run(config, recordings=load(dataset, relabel="trim"), out="d", report=False)


@pytest.fixture
def register(monkeypatch):
    RELABELLING.components()
    monkeypatch.setattr(RELABELLING, "_components", dict(RELABELLING._components))
    monkeypatch.setattr("emgx.execution.plugins._unsaved", [])
    return emgx.register_relabelling


def test_a_plug_in_gets_each_recording_and_its_options(register):
    @register
    def halves(labelled, *, name: str = "late"):
        [(start, stop, label, repetition)] = labelled.trials
        return [(stop // 2, stop, name, repetition), (start, stop // 2, label, repetition)]

    first = load(folder_of_takes(seconds=3), relabel={"halves": {"name": "end"}})[0]
    assert first.trials == ((0, 300, "fist", "1"), (300, 600, "end", "1"))


@pytest.mark.parametrize(
    ("returned", "cause"),
    [
        (None, "gave NoneType"),
        ([(0, 5)], "whole numbers"),
        ([(0.5, 5, "a", 1)], "whole numbers"),
        ([(0, 601, "a", 1)], "stop <= 600"),
        ([(0, 5, "a", "")], "a repetition"),
        ([(0, 5, "a", 1), (4, 9, "b", 1)], "overlap"),
    ],
)
def test_what_a_plug_in_returns_is_checked(register, returned, cause):
    @register
    def mine(labelled):
        return returned

    with pytest.raises(EmgxError, match=f"relabel.mine: S1/fist_1.csv: .*{cause}"):
        load(folder_of_takes(seconds=3), relabel="mine")


def test_a_plug_in_cannot_change_the_signal(register):
    @register
    def erase(labelled):
        labelled.recording.signal[:] = 0

    with pytest.raises(ValueError, match="read-only"):
        load(folder_of_takes(seconds=3), relabel="erase")


def test_a_recording_with_no_label_at_all_is_named():
    dataset, _ = cued_recording()
    Path("lab/S1.csv").rename("lab/S1_a.csv")
    Path("lab/S1_b.csv").write_text("emg1,emg2,emg3,label\n" + "1,2,3,\n2,1,5,\n" * 50)
    with pytest.warns(UserWarning) as told:
        load(dataset, pattern="S{subject}_*.csv")
    assert any("S1_b.csv" in str(each.message) for each in told)
