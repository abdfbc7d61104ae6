"""`emgx init` on walks: the muscle, the phase of the stride or the kind of walk as the class."""

import json
import shlex
from pathlib import Path

import pandas as pd
import pytest

from tests.starter.layouts import command, init, loaded, save, signal, written

MUSCLES = "L_soleus,R_soleus,R_tibialis_anterior,R_semitendinosus"
UNNAMED = "emg1,emg2,emg3,emg4"
RIGHT = {"stance": ["RHS", "RTO"], "swing": ["RTO", "RHS"]}
# The place of each event in a stride of 200 samples.
STRIDE = {"RHS": 20, "LTO": 40, "LHS": 120, "RTO": 140}


def write_walks(names, header=MUSCLES, events=STRIDE, *, beside=False):
    """Walks of 4 s at 200 Hz, with their events in a column or in a table."""
    marks = {start + at: name for start in range(0, 800, 200) for name, at in events.items()}
    for name in names:
        path = Path("lab", name)
        save(path, signal(1, 1, int.from_bytes(name.encode(), "big"), 800), header)
        if beside:
            rows = "".join(f"{at / 200},{label}\n" for at, label in marks.items())
            path.with_name(f"{path.stem}_events.csv").write_text(f"time,event\n{rows}")
        elif marks:
            table = pd.read_csv(path)
            table.assign(event=table.index.map(marks)).to_csv(path, index=False)


def named(template, kinds=("",)):
    return [template.format(s=s, k=k, r=r) for s in (1, 2, 3) for k in kinds for r in (1, 2)]


def pasted(result):
    """Runs each command that offers other classes, and gives the configs by their last word."""
    configs = {}
    for line in (result.stdout + result.stderr).splitlines():
        if line.startswith("emgx init ") and " --out config-" in line:
            arguments = shlex.split(line)[1:]
            assert command(*arguments).exit_code == 0
            configs[Path(arguments[-1]).stem.removeprefix("config-")] = arguments[-1]
    return configs


def classes(config):
    return {trial.label for each in loaded(config) for trial in each.trials}


@pytest.mark.parametrize("beside", [False, True])
@pytest.mark.parametrize("header", [MUSCLES, UNNAMED])
def test_foot_events_are_offered_as_phases(header, beside):
    write_walks(named("S{s}/walk{r}.csv"), header, beside=beside)
    config = pasted(init())["phases"]
    assert written(config)["dataset"]["phases"] == RIGHT
    walks = loaded(config)
    assert [each.subject[-1] for each in walks] == list("112233")
    assert [trial[:3] for trial in walks[0].trials[:2]] == [
        (20, 140, "stance"),
        (140, 220, "swing"),
    ]


def test_an_offer_holds_the_answer_to_a_question():
    write_walks([f"Walking{number}.csv" for number in (1, 2, 3)])
    assert classes(pasted(init())["phases"]) == {"stance", "swing"}


def test_the_kind_of_walk_is_offered_beside_the_muscles():
    write_walks(named("S{s}/{k}/trial{r}.csv", ("slow", "fast")), events={})
    configs = pasted(init())
    assert written()["dataset"]["loader"] == "gait"
    assert list(configs) == ["walks"]
    assert classes(configs["walks"]) == {"slow", "fast"}


@pytest.mark.parametrize("events", [{}, {"RHS": 20, "LHS": 120}, {"RHS": 20, "LTO": 40}])
def test_nothing_is_offered_without_both_events_of_one_foot(events):
    write_walks(named("S{s}/walk{r}.csv"), events=events)
    assert pasted(init()) == {}
    assert init("--phases", "--out", "other.yaml").exit_code == 2


def test_the_leg_is_the_one_that_the_channels_name():
    write_walks(named("S{s}/walk{r}.csv"), "L_soleus,L_tibialis_anterior,L_semitendinosus,L_RF")
    assert init("--phases").exit_code == 0
    assert written()["dataset"]["phases"]["stance"] == ["LHS", "LTO"]


@pytest.mark.parametrize(("offer", "events"), [("phases", STRIDE), ("walks", {})])
def test_walks_whose_channels_differ_use_those_that_they_share(offer, events):
    names = named("S{s}/{k}/trial{r}.csv", ("slow", "fast"))
    write_walks(names[:8], MUSCLES, events)
    write_walks(names[8:], MUSCLES.replace("semitendinosus", "biceps_femoris"), events)
    config = pasted(init())[offer]
    assert written(config)["dataset"]["channels"] == MUSCLES.split(",")[:3]
    assert len(loaded(config)) == len(names)


def test_a_bids_folder_with_foot_events():
    for subject in (1, 2):
        stem = f"sub-{subject}/emg/sub-{subject}_task-walk"
        write_walks([f"{stem}_emg.csv"], beside=True)
        table = Path("lab", f"{stem}_emg_events.csv")
        events = pd.read_csv(table).set_axis(["onset", "trial_type"], axis=1)
        events.to_csv(f"lab/{stem}_events.tsv", sep="\t", index=False)
        table.unlink()
    Path("lab/dataset_description.json").write_text(json.dumps({"Name": "walks"}))
    assert classes(pasted(init())["phases"]) == {"stance", "swing"}


@pytest.mark.parametrize("flags", [("--label-column", "event"), ("--pattern", "S*/{label}.csv")])
def test_phases_and_another_source_of_classes_are_refused(flags):
    write_walks(named("S{s}/walk{r}.csv"))
    assert init("--phases", *flags).exit_code == 2
    assert not Path("config.yaml").exists()


def test_the_offers_for_real_walks_run(real_data):
    configs = pasted(command("init", real_data / "gait/six-muscles"))
    assert written()["dataset"]["loader"] == "gait"
    assert [classes(each) for each in configs.values()] == [
        {"stance", "swing"},
        {"normal", "crouch"},
    ]
    for config in configs.values():
        assert written(config)["evaluation"]["split"] == "leave_one_subject_out"
        assert command("run", config, "--no-report").exit_code == 0


def test_real_walks_that_mark_one_stance_each_offer_no_phases(real_data):
    assert pasted(command("init", real_data / "gait/fifteen-muscles")) == {}
    assert written()["dataset"]["loader"] == "gait"
