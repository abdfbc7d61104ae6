"""Files of our own making, written from the formats' descriptions and not by emgx's code."""

import json
import struct
from pathlib import Path

import h5py
import numpy as np

from emgx.formats.reading import ReadOptions, read_parts, read_take

RATE = 1000
SIGNAL = np.random.default_rng(0).normal(0, 40, (60, 2)).round(3)


def save(name, content, encoding="utf-8"):
    path = Path(name)
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def rows(template, decimal="."):
    """SIGNAL, a line for each sample: {a} and {b} are the channels, {s} seconds, {n} the count."""
    return "".join(
        template.format(a=a, b=b, s=n / RATE, n=n).replace(".", decimal) + "\n"
        for n, (a, b) in enumerate(SIGNAL.tolist())
    )


_OPENSIGNALS = {"column": ["nSeq", "A1", "A2"], "sensor": ["EMG", "EMG"], "sampling rate": RATE}
_EMGWORKS_LABEL = (
    "Label: {} Sampling frequency: {:e} Number of points: 60 start: 0 Unit: {} Domain Unit: s\n"
)
VENDORS = {
    "Vicon Devices": "Devices\n1000\n,,Myon - Voltage,\nFrame,Sub Frame,LTA,RTA\n,,mV,mV\n"
    + rows("1,{n},{a},{b}")
    + "\nTrajectories\n100\n,,Jane:LASI,,\nFrame,Sub Frame,X,Y,Z\n,,mm,mm,mm\n1,0,1,2,3\n",
    "Delsys EMGworks": _EMGWORKS_LABEL.format("S 1: EMG 1", 1000, "mV")
    + _EMGWORKS_LABEL.format("S 1: ACC.X 1", 2000, "g")
    + _EMGWORKS_LABEL.format("S 2: EMG 2", 1000, "mV")
    + '\nX[s],"S 1: EMG 1",X[s],"S 1: ACC.X 1",X[s],"S 2: EMG 2"\n'
    + rows("{s},{a},0,9.8,{s},{b}"),
    "Trigno Discover": "Application:, Trigno Discover (2.1)\nDate/Time:, 1/1/2020\n"
    "Collection Length (seconds):, 0.06\nAvanti 1 (1001), , Avanti 2 (1002)\n"
    "sensor mode: 40, , sensor mode: 40\n"
    "EMG 1 Time Series (s), EMG 1 (mV), EMG 1 Time Series (s), EMG 1 (mV)\n"
    ", 1000 Hz, , 1000 Hz\n, 0.001 s, , 0.001 s, , Type, Name, Time (s)\n"
    + rows("{s}, {a}, {s}, {b}, ").replace(", \n", ", , General, E1, 0.02\n", 1),
    "Noraxon": '"type";"begin_time";"frequency";"count";"last_name"\n'
    '"record";"0,0";"1000";"60";"Jane"\n\n"time";"Marker";"LT TA (mV)";"RT TA (mV)"\n'
    + rows("{s};;{a};{b}", ","),
    "Biometrics": "File Name: Jane.log\n"
    "Channel 1: 'RF', 60 values, engineering units: mV, no filters.\n"
    "Channel 2: 'BF', 60 values, engineering units: mV, no filters.\n"
    "Channel 3: 'FX', 4 values, engineering units: deg, no filters, "
    "extrapolated from 50 to 1000 samples per second.\n\n"
    + rows("{a}\t{b}\t5")
    + "\t\t5\n\t\t5\n\t\t\n",
    "BTS": "BTS ASCII format\n\nType: \tEmg tracks\nMeasure unit: \tmV\n\nTracks: \t2\n"
    "Frequency: \t1000 Hz\nFrames: \t60\nStart time: \t0.000\n\n Frame\t Time\tLTA\tRTA\t\n"
    + rows(" {n}\t {s}\t {a}\t {b}\t"),
    "OpenSignals": f"# OpenSignals Text File Format\n# {json.dumps({'00:01': _OPENSIGNALS})}\n"
    "# EndOfHeader\n" + rows("{n}\t{a}\t{b}\t"),
    "Biopac": "Jane.acq\n1 msec/sample\n2 channels\nEMG A\nmV\nEMG B\nmV\nsec\tCH1\tCH2\n\t60\t60\n"
    + rows("{s}\t{a}\t{b}"),
    "LabChart": "Interval=\t0.001 s\nChannelTitle=\tLTA\tRTA\nRange=\t2.000 mV\t2.000 mV\n"
    + rows("{s}\t{a}\t{b}").replace("\n", "\t#* go\n", 1),
    "LabVIEW": "LabVIEW Measurement\nSeparator\tTab\nOperator\tJane\n***End_of_Header***\n"
    "Channels\t2\nSamples\t60\t60\nX0\t0\t0\nDelta_X\t0.001\t0.001\n***End_of_Header***\n"
    "X_Value\tLTA\tRTA\tComment\n" + rows("\t{a}\t{b}"),
    "OpenBCI": "%OpenBCI Raw EEG Data\n%Number of channels = 2\n%Sample Rate = 1000 Hz\n"
    + rows("{n}, {a}, {b}, 0.98, 12:00:53.329"),
    "Qualisys": "NO_OF_SAMPLES\t60\nFREQUENCY\t1000\nEVENT\tgo\t3\t0.02\nCHANNEL_NAMES\tLTA\tRTA\n"
    + rows("{n}\t{s}\t{a}\t{b}"),
    "OpenSim": "walk\nversion=1\nnRows=60\nnColumns=3\nendheader\ntime\tsoleus_r\tsoleus_l\n"
    + rows("{s}\t{a}\t{b}"),
}


def c3d(counts, *, processor="intel", floats=False, markers=0, subframes=2, first=1, extra=None):
    """A C3D file at 100 frames a second. `extra` adds or replaces parameters; None removes one."""
    order = ">" if processor == "mips" else "<"

    def words(values):
        return (np.asarray(values, np.int64) % 2**16).astype(f"{order}u2").tobytes()

    def reals(values):
        if processor != "dec":
            return np.asarray(values, f"{order}f4").tobytes()
        halves = (4 * np.asarray(values, "<f4")).ravel().view("<u2")
        return halves.reshape(-1, 2)[:, ::-1].tobytes()

    frames, channels = len(counts) // subframes, counts.shape[1]
    parameters = {
        "POINT:FRAMES": [min(frames, 65535)],
        "POINT:RATE": [100.0],
        "ANALOG:USED": [channels],
        "ANALOG:RATE": [100.0 * subframes],
        "ANALOG:GEN_SCALE": [0.5],
        "ANALOG:SCALE": [4.0] * channels,
        "ANALOG:OFFSET": [10] * channels,
        **(extra or {}),
    }
    groups = list(dict.fromkeys(key.split(":")[0] for key in parameters))

    def record(name, group, body):
        return struct.pack("bb", len(name), group) + name.encode() + words([len(body) + 2]) + body

    section = bytes([1, 80, 4, {"intel": 84, "dec": 85, "mips": 86}[processor]])
    section += b"".join(record(name, -1 - at, b"\0") for at, name in enumerate(groups))
    for key, values in parameters.items():
        if values is None:
            continue
        if isinstance(values[0], str):
            body = bytes([255, 2, 24, len(values)]) + "".join(v.ljust(24) for v in values).encode()
        elif isinstance(values[0], float):
            body = bytes([4, 1, len(values)]) + reals(values)
        else:
            body = bytes([2, 1, len(values)]) + words(values)
        group, name = key.split(":")
        section += record(name, 1 + groups.index(group), body + b"\0")
    last = min(first + frames - 1, 65535)
    header = bytes([2, 80]) + words([markers, channels * subframes, first, last, 0])
    header += reals([-1 if floats else 1]) + words([6, subframes]) + reals([100])
    data = np.hstack([np.full((frames, 4 * markers), 77), counts.reshape(frames, -1)])
    return (
        header.ljust(512, b"\0") + section.ljust(2048, b"\0") + (reals if floats else words)(data)
    )


def _save_matlab(group, key, value):
    if isinstance(value, dict):
        node, kind = group.create_group(key), "struct"
        for field, item in value.items():
            _save_matlab(node, field, item)
    elif isinstance(value, str):
        node, kind = group.create_dataset(key, data=np.uint16([[*map(ord, value)]]).T), "char"
    elif np.asarray(value).dtype == object:
        store, cell = group.file.require_group("#refs#"), np.atleast_2d(value).T
        node, kind = group.create_dataset(key, cell.shape, h5py.ref_dtype), "cell"
        for place in np.ndindex(cell.shape):
            node[place] = _save_matlab(store, str(len(store)), cell[place]).ref
    else:
        node, kind = group.create_dataset(key, data=np.atleast_2d(value).T), "double"
    node.attrs["MATLAB_class"] = np.bytes_(kind)
    return node


def save_mat73(name, variables):
    """MATLAB's v7.3 is HDF5 behind a 512-byte header, with every array's axes reversed."""
    with h5py.File(name, "w", userblock_size=512) as file:
        for key, value in variables.items():
            _save_matlab(file, key, value)
    with Path(name).open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def read_labelled(path, **options):
    """A file's only recording, and the columns that were asked for."""
    take = read_take(path, ReadOptions(**options))
    return take.recording, take.columns


def parts_of(path, **options):
    return read_parts(path, ReadOptions(**options))
