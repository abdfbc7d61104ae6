"""Layouts in which the labels, or the way to read the samples, are inside the files."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat, wavfile

from tests.starter.layouts import (
    MOVES,
    build,
    command,
    init,
    is_right,
    loaded,
    offered,
    save,
    signal,
    written,
)  # fmt: skip

CHANNELS = "ch1,ch2,ch3,ch4"


def session(subject, codes=(0, 1, 0, 2, 0, 3) * 3):
    """A signal, and a label for each of its samples."""
    parts = [signal(subject, code, 100 * subject + at) for at, code in enumerate(codes)]
    return np.vstack(parts), np.repeat(codes, len(parts[0]))


def table(name, subject, **columns):
    values, labels = session(subject)
    frame = pd.DataFrame(values, columns=CHANNELS.split(","))
    Path("lab", name).parent.mkdir(parents=True, exist_ok=True)
    frame.assign(**{key: make(labels) for key, make in columns.items()}).to_csv(
        Path("lab", name), index=False
    )


def design():
    """The subjects, classes, repetitions and channels of the written config."""
    found = json.loads(command("inspect", "config.yaml", "--json").stdout)
    counts = {count for each in found["repetitions"].values() for count in each.values()}
    return len(found["subjects"]), found["classes"], counts, len(found["channels"])


def keys(*names):
    return [written()["dataset"].get(name) for name in names]


@pytest.mark.parametrize("heading", ["label", "Gesture", "class", "Klasse", "movement"])
def test_a_label_column_is_found_by_its_name(heading):
    for subject in (1, 2):
        table(f"S{subject}.csv", subject, **{heading: lambda labels: labels})
    assert init().exit_code == 0
    assert keys("label_column", "rest") == [heading, "0"]
    assert design() == (2, list("0123"), {3}, 4)


def test_a_column_of_words_is_found_by_its_values():
    for subject in (1, 2):
        table(
            f"0{subject}/recording.csv",
            subject,
            what=lambda labels: np.array(["relax", *MOVES])[labels],
        )
    assert init().exit_code == 0 and keys("label_column", "rest") == ["what", "relax"]
    assert design()[0] == 2


def test_an_unnamed_label_column_outranks_the_name_that_it_follows():
    for subject in (1, 2):
        for code, move in enumerate(MOVES, 1):
            save(
                Path(f"lab/S{subject}/{move}.txt"),
                np.column_stack(session(subject + 5 * code, (0, code) * 3)),
            )
    assert init().exit_code == 0 and keys("label_column", "rest") == [5, "0"]
    assert design()[::3] == (2, 4)


def test_a_column_that_repeats_the_name_is_no_channel():
    def write(path, values):
        save(path, np.column_stack([values, np.full(len(values), MOVES.index(path.stem[:-2]))]))

    truth = build("S{s}/{c}_{r}.csv", write)
    assert init().exit_code == 0 and is_right(truth) and design()[3] == 4


def test_a_constant_column_tells_which_number_is_the_class():
    def write(path, values):
        save(
            path,
            np.column_stack([values, np.full(len(values), int(path.stem[-1]))]),
            CHANNELS + ",label",
        )

    truth = build("S{s}/{r}_{c}.csv", write, c=(1, 2, 3))
    assert init().exit_code == 0 and is_right(truth)


def test_a_column_of_families_does_not_silently_outrank_finer_names():
    def write(path, values):
        family = np.full(len(values), int(path.stem[1]) // 2)
        save(path, np.column_stack([values, family]), CHANNELS + ",label")

    truth = build("S{s}/g{c}_{r}.csv", write, c=range(4))
    assert command(*offered(init())[0]).exit_code == 0 and is_right(truth)


def test_a_column_that_counts_up_is_the_class_where_the_names_have_none():
    for run in (1, 2):
        save(Path(f"lab/S1/run{run}.csv"), np.column_stack(session(run, (1, 2, 3))))
    assert init().exit_code == 0 and design() == (1, list("123"), {2}, 4)


def test_people_in_a_column_are_found_by_their_names_and_not_counted_as_takes():
    for number, name in enumerate(("anna", "bob"), 3):
        table(f"emg-{number}.csv", number, label=lambda labels: labels, who=lambda _, at=name: at)
    assert init().exit_code == 0 and design() == (2, list("0123"), {3}, 4)


@pytest.mark.parametrize(
    ("header", "second", "channels"),
    [
        ("raw,envelope", lambda values: np.abs(values[:, 0]), ["raw"]),
        ("adc,voltage", lambda values: (values[:, 0] + 512) / 200, ["adc"]),
        ("inner,outer", lambda values: values[:, 1], None),
    ],
)
def test_a_column_computed_from_another_is_no_channel(header, second, channels):
    def write(path, values):
        save(path, np.column_stack([values[:, 0], second(values)]), header)

    build("{c}_{r}.csv", write)
    assert init().exit_code == 0 and keys("channels") == [channels]


def test_steps_in_a_column_do_not_silently_outrank_names_of_no_known_meaning():
    def write(path, values):
        save(path, np.column_stack([values, np.repeat([2, 0, 5], 40)]))

    truth = build("S{s}/{c}_{r}.csv", write, c=("zorp", "blick"))
    assert command(*offered(init())[1]).exit_code == 0 and is_right(truth)


def test_an_on_and_off_column_beside_named_classes_is_asked_about():
    def write(path, values):
        save(path, np.column_stack([values, np.arange(len(values)) >= 60]), CHANNELS + ",label")

    truth = build("S{s}/{c}_{r}.csv", write)
    assert command(*offered(init())[0]).exit_code == 0 and is_right(truth)


def test_two_label_columns_that_differ_are_asked_about():
    table(
        "all.csv",
        1,
        **{"class": lambda labels: labels, "label": lambda labels: np.arange(len(labels)) // 1080},
    )
    result = init()
    assert [each[each.index("--label-column") + 1] for each in offered(result)] == [
        "class",
        "label",
    ]
    assert command(*offered(result)[0]).exit_code == 0 and keys("label_column") == ["class"]


def test_columns_of_subjects_and_repetitions():
    table(
        "all.csv", 1,
        label=lambda labels: labels,
        rep=lambda labels: np.arange(len(labels)) // 720 + 1,
    )  # fmt: skip
    frame = pd.read_csv("lab/all.csv")
    pd.concat([frame.assign(subject=name) for name in "AB"]).to_csv("lab/all.csv", index=False)
    assert init().exit_code == 0
    assert keys("subject_column", "repetition_column") == ["subject", "rep"]
    assert design() == (2, list("0123"), {3}, 4)


def test_label_files_beside_the_recordings():
    for subject in (1, 2):
        values, labels = session(subject)
        save(Path(f"lab/S{subject}_emg.csv"), values)
        save(Path(f"lab/S{subject}_labels.csv"), labels)
    assert init().exit_code == 0
    assert design() == (2, list("0123"), {3}, 4)


@pytest.mark.parametrize("name", ["P{}.mat", "S{}_A1_E1.mat", "AB{}.mat"])
def test_own_mat_files_are_not_taken_for_published_ones(name):
    Path("lab").mkdir()
    for subject in (1, 2):
        values, labels = session(subject)
        savemat(
            Path("lab", name.format(subject)),
            {"emg": values, "stimulus": labels, "restimulus": np.roll(labels, 9)},
        )
    assert command("init", "lab").exit_code == 0
    assert keys("loader", "label_column", "rate") == ["files", "restimulus", None]


def test_a_variable_for_each_class_and_trial():
    Path("lab").mkdir()
    for subject in (1, 2):
        takes = {
            f"{move}_{take}": signal(subject, code, take)
            for code, move in enumerate(MOVES)
            for take in (1, 2)
        }
        savemat(f"lab/subject{subject}.mat", takes)
    assert init().exit_code == 0 and design() == (2, list(MOVES), {2}, 4)


def test_a_variable_for_each_class_and_channel():
    Path("lab").mkdir()
    for at, name in enumerate(("female_1", "female_2", "male_1")):
        trials = {
            f"{move}_ch{channel}": signal(at, channel, code, channels=5).T
            for code, move in enumerate(("cyl", "tip"))
            for channel in (1, 2)
        }
        savemat(f"lab/{name}.mat", trials)
    assert init().exit_code == 0 and design() == (3, ["cyl", "tip"], {5}, 2)


def test_trials_in_one_array():
    def write(path, values):
        path.parent.mkdir(parents=True, exist_ok=True)
        np.save(path, np.stack([values, values[::-1], -values]))

    build("S{s}/{c}.npy", write)
    assert init().exit_code == 0 and design() == (2, list(MOVES), {3}, 4)


def test_raw_samples_need_their_layout_confirmed():
    def write(path, values):
        path.parent.mkdir(parents=True, exist_ok=True)
        noise = np.random.default_rng(len(list(Path("lab").rglob("*")))).normal(size=(1001, 4))
        (100 * noise * values.std(axis=0)).astype("<i2").tofile(path)

    truth = build("S{s}/{c}_{r}.bin", write)
    result = init()
    assert result.exit_code == 2 and "--binary int16x4" in result.stderr
    assert init("--binary", "int16x4").exit_code == 0 and is_right(truth)


def test_metadata_names_the_class_field_the_rest_and_the_rate():
    truth = build("{r}_{c}.csv", c=(1, 2, 3))
    notes = {
        name: {"class_name": ["open", "No_Motion", "fist"][c - 1], "fs": 250}
        for name, (_, c) in truth.items()
    }
    Path("lab/metadata.json").write_text(json.dumps(notes))
    assert command("init", "lab").exit_code == 0 and is_right(truth)
    assert keys("rest", "rate") == ["2", 250]


def test_a_list_of_files_becomes_a_manifest():
    truth = build("take{n}.csv{s!s:.0}{c!s:.0}{r!s:.0}")
    rows = [(name, *facts) for name, facts in truth.items()]
    pd.DataFrame(rows, columns=["filename", "participant", "gesture"]).to_csv(
        "lab/index.csv", index=False
    )
    assert init().exit_code == 0 and keys("loader", "path") == ["manifest", "config-manifest.csv"]
    assert is_right(truth)


def test_targets_need_no_class_and_are_no_channels():
    def write(path, values):
        save(path, np.column_stack([values, abs(values[:, :2])]), CHANNELS + ",grip,knee")

    build("S{s}/trial{r}.csv", write)
    assert init("--targets", "grip, knee").exit_code == 0
    assert keys("targets", "pattern") == [["grip", "knee"], "{subject}/trial{repetition}.csv"]
    assert "classifier" not in written() and loaded()[0].targets.channels == ["grip", "knee"]
    assert command("run", "config.yaml", "--jobs", "1", "--no-report").exit_code == 0


def test_tables_of_features():
    for subject in (1, 2):
        values, labels = session(subject)
        save(
            Path(f"lab/S{subject}.csv"),
            np.column_stack([abs(values), labels]),
            "mav1,mav2,wl1,wl2,LABEL",
        )
    assert command("init", "lab").exit_code == 0 and keys("loader") == ["feature_table"]
    assert "window" not in written() and design()[0] == 2


@pytest.mark.parametrize(
    ("arrange", "cause"),
    [
        (lambda values: values.T, "time seems to run along each row"),
        (lambda values: values.reshape(-1, 32), "8 successive samples of 4 channels"),
        (lambda values: np.tile(abs(values) * [1, 1, 30, 30], 8), "as ready features are"),
    ],
)
def test_rows_that_are_not_samples_are_refused_with_the_cause(arrange, cause):
    for code, move in enumerate(MOVES):
        save(Path(f"lab/{move}.csv"), arrange(signal(0, code, code, samples=4000)))
    result = init()
    assert result.exit_code == 2 and cause in result.stderr


def test_a_grid_of_electrodes_is_not_refused():
    for code, move in enumerate(MOVES):
        save(Path(f"lab/{move}.csv"), signal(0, code, code, samples=600, channels=64))
    assert init().exit_code == 0 and loaded()[0].recording.signal.shape == (600, 64)


def test_a_list_of_the_classes_names_is_no_label_for_each_part():
    def write(path, values):
        path.parent.mkdir(parents=True, exist_ok=True)
        savemat(path, {"emg": values, "class_names": np.array(MOVES, object)})

    truth = build("S{s}/{c}_{r}.mat", write)
    assert init().exit_code == 0 and is_right(truth)


def long_table(**columns):
    """One table with two people, three movements and three takes. `columns` map these to values."""
    takes = [(s, c, r) for s in (1, 2) for r in (1, 2, 3) for c in range(3)]
    frames = [
        pd.DataFrame(signal(s, c, at), columns=CHANNELS.split(",")).assign(
            **{heading: make(s, c, r) for heading, make in columns.items()}
        )
        for at, (s, c, r) in enumerate(takes)
    ]
    Path("lab").mkdir()
    pd.concat(frames).to_csv("lab/all.csv", index=False)


@pytest.mark.parametrize("heading", ["pid", "participant", "Proband"])
def test_numbered_people_in_a_column_are_not_pooled(heading):
    long_table(**{heading: lambda s, c, r: s}, label=lambda s, c, r: MOVES[c])
    assert init().exit_code == 0
    assert design() == (2, sorted(MOVES), {3}, 4)


def test_a_column_that_may_hold_people_gets_a_warning():
    long_table(ID=lambda s, c, r: s, label=lambda s, c, r: MOVES[c])
    result = init()
    assert result.exit_code == 0
    assert "set dataset.subject_column to it: ID" in " ".join(result.stderr.split())


def test_a_label_column_given_by_number_keeps_the_column_of_repetitions():
    long_table(subject=lambda s, c, r: s, k=lambda s, c, r: c + 1, rep=lambda s, c, r: r)
    assert init("--label-column", "6").exit_code == 0
    assert keys("repetition_column") == ["rep"]
    assert design() == (2, list("123"), {3}, 4)


def write_with(column):
    def write(path, values):
        path.parent.mkdir(parents=True, exist_ok=True)
        frame = pd.DataFrame(values, columns=CHANNELS.split(","))
        frame.assign(**column(path)).to_csv(path, index=False)

    return write


def test_a_column_with_the_name_of_the_file_is_no_class():
    truth = build("S{s}/{c}_{r}.csv", write_with(lambda path: {"filename": path.stem}))
    assert init().exit_code == 0
    assert is_right(truth)


def test_a_column_of_states_is_not_passed_over_for_the_names():
    states = ["rest"] * 60 + ["active"] * 60
    build("S{s}/{c}_{r}.csv", write_with(lambda path: {"state": states}))
    result = init()
    assert result.exit_code == 2 and "the column 'state'" in result.stderr


def test_marks_on_single_samples_are_not_taken_for_labels():
    def marks(labels):
        starts = np.diff(labels, prepend=0) > 0
        return np.where(starts, np.array(["", *MOVES])[labels], "")

    for subject in (1, 2):
        table(f"S{subject}.csv", subject, marker=marks)
    result = init()
    assert result.exit_code == 2 and "marks single samples" in result.stderr


@pytest.mark.parametrize(
    ("flag", "message"),
    [("fits=fist", "Did you mean"), ("fist", "with = between them")],
    ids=["unknown", "form"],
)
def test_a_wrong_rename_is_refused(flag, message):
    build("S{s}/{c}_{r}.csv")
    result = init("--rename", flag)
    assert result.exit_code == 2 and message.casefold() in result.stderr.casefold()
    assert not Path("config.yaml").exists()


def test_a_number_in_the_name_that_repeats_the_label_column_is_no_repetition():
    Path("lab").mkdir()
    for subject in (1, 2):
        for code in (1, 2, 3):
            values, labels = session(subject, (0, code) * 3)
            save(Path(f"lab/S{subject}/{code}.txt"), np.column_stack([values, labels]))
    assert init().exit_code == 0
    assert keys("pattern") == ["{subject}/*.txt"]


def test_a_cube_of_trials_takes_its_classes_from_the_array_beside_it():
    Path("lab").mkdir()
    for subject in (1, 2):
        cube = np.stack([signal(subject, at % 3, 100 * subject + at).T for at in range(12)])
        np.savez(f"lab/S{subject}.npz", X=cube, y=np.arange(12) % 3)
    assert init().exit_code == 0
    assert design() == (2, list("012"), {4}, 4)


def test_a_label_track_beside_a_sound_file_gives_the_classes():
    Path("lab").mkdir()
    for subject in (1, 2):
        values, _ = session(subject)
        wavfile.write(f"lab/S{subject}.wav", 200, (values * 500).astype("i2"))
        lines = (
            f"{1.2 * at + 0.6:.1f}\t{1.2 * at + 1.2:.1f}\t{MOVES[at % 3]}\n" for at in range(9)
        )
        Path(f"lab/S{subject}.txt").write_text("".join(lines))
    assert init().exit_code == 0
    assert design() == (2, sorted(MOVES), {3}, 4)
