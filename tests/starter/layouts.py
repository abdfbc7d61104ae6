"""Made-up folders of simulated signals, with the truth about each file."""

import shlex
from itertools import product
from pathlib import Path
from string import Formatter

import numpy as np
import yaml
from click.testing import CliRunner

from emgx.cli.main import main
from emgx.datasets.loading import find_sources, load_subject
from emgx.datasets.settings import locate, parse_dataset
from emgx.starter.config_text import config_text, name_of, simulated_config
from emgx.starter.given import Given
from emgx.starter.setting_up import understand

MOVES = ("fist", "open", "wrist_flexion")
USUAL = {"s": (1, 2), "c": MOVES, "r": (1, 2, 3), "d": (1, 2), "x": (1, 2)}


def signal(subject, label, take, samples=120, channels=4):
    """Classes differ in their channels' strengths; so do people, and more."""
    gains = [
        np.random.default_rng([kind, code]).normal(0, size, channels)
        for kind, code, size in ((0, label, 0.6), (1, subject, 0.8), (2, take, 0.05))
    ]
    return np.exp(sum(gains)) * np.random.default_rng(take).normal(size=(samples, channels))


def save(path, values, header=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(path, values, "%.5g", ",", header=header, comments="")


def build(template, write=save, **values):
    """Writes a file for each subject s, class c, repetition r, day d and other field x.

    n counts the files, and t is a time of day. Returns each name's subject and class.
    """
    used = {name for _, name, _, _ in Formatter().parse(template)}
    values = {
        key: values.get(key, usual) if key in used else usual[:1] for key, usual in USUAL.items()
    }
    truth = {}
    for take, combination in enumerate(product(*values.values())):
        fields = dict(zip(values, combination, strict=True))
        name = template.format(**fields, n=take + 1, t=f"10{take // 6:02}{take % 6 * 9:02}")
        codes = [list(values[key]).index(fields[key]) for key in "sc"]
        write(Path("lab", name), signal(*codes, take))
        truth[name] = (fields["s"], fields["c"])
    return truth


def command(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def init(*flags, folder="lab"):
    return command("init", folder, "--rate", "200", *flags)


def written(config="config.yaml"):
    return yaml.safe_load(Path(config).read_text("utf-8"))


def loaded(config="config.yaml"):
    dataset = parse_dataset(written(config)["dataset"], seed=0, rate=None)
    sources = find_sources(dataset, locate(dataset, Path(), None))
    return [recording for source in sources for recording in load_subject(dataset, source)]


def is_right(truth):
    """Whether the config takes just these files, grouped into the true subjects and classes."""
    found = {
        each.name.removeprefix("lab/"): (each.subject, each.trials[0].label) for each in loaded()
    }
    if found.keys() != truth.keys():
        return False
    pairs = [{(truth[name][at], found[name][at]) for name in truth} for at in (0, 1)]
    return all(len(set(side)) == len(each) for each in pairs for side in zip(*each, strict=True))


def offered(result):
    """The arguments of each command that is printed for pasting."""
    lines = [line for line in result.stderr.splitlines() if line.startswith("emgx init ")]
    return [shlex.split(line)[1:] for line in lines]


def starter_config(root, *, path_as_written=None, rate=None):
    """The text of a config for a folder, or for simulated data. Any question is an error."""
    if root is None:
        return simulated_config(rate)
    plan = understand(root, Given(rate=rate)).plan
    return config_text(plan, path_as_written or str(root), name_of(root))
