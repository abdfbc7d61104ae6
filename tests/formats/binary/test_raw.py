"""Bare samples, and the guess at their layout."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from emgx.core.errors import EmgxError
from emgx.formats.binary.raw import Binary, guess_binary
from emgx.formats.errors import NeedsLayout
from emgx.formats.reading import read
from tests.formats.made import read_labelled, save


@pytest.mark.parametrize(
    ("layout", "data", "expected"),
    [
        ("int16x2", b"\1\0\xff\xff\0\1\2\0", [[1, -1], [256, 2]]),
        ("uint16be x 1", b"\1\0\xff\xff", [[256], [65535]]),
        ("int24x2", b"\1\0\0\xfe\xff\xff", [[1, -2]]),
        ("int24bex2", b"\0\1\0\x80\0\0", [[256, -(2**23)]]),
        ({"dtype": "float32", "channels": 1, "header_bytes": 3}, b"abc\0\0\xc0\x3f", [[1.5]]),
    ],
)
def test_a_layout_gives_the_samples(layout, data, expected):
    assert_array_equal(read_labelled(save("a.bin", data), binary=layout)[0].signal, expected)


@pytest.mark.parametrize(
    ("layout", "cause"),
    [("int16x3", "no multiple of the 6"), ("shortx2", "write int8"), ("int16", "as in int16x8")],
)
def test_a_layout_that_cannot_be(layout, cause):
    with pytest.raises(EmgxError, match=cause):
        read_labelled(save("a.bin", bytes(8)), binary=layout)


def files(dtype, gains, level=0):
    noise = np.random.default_rng(0)
    for number in range(4):
        (noise.normal(size=(1200, len(gains))) * gains + level).astype(dtype).tofile(
            f"{number}.dat"
        )
    return sorted(Path().glob("*.dat"))


@pytest.mark.parametrize(
    ("stored", "dtype", "size", "level"),
    [
        ("i1", "int8", 5, 0),
        ("u1", "uint8", 5, 128),
        ("<i2", "int16", 5, 0),
        ("<i2", "int16", 900, 0),
        ("<u2", "uint16", 100, 2**15),
        (">i2", "int16be", 100, 0),
        ("<i4", "int32", 1e4, 0),
        ("<f4", "float32", 1e-4, 0),
        ("<f4", "float32", 50, 0),
        ("<f8", "float64", 1, 0),
    ],
)
def test_channels_of_different_sizes_show_the_layout(stored, dtype, size, level):
    paths = files(stored, size * np.array([1, 3, 2, 4, 1, 2]), level)
    assert guess_binary(paths) == Binary(dtype=dtype, channels=6)


def test_nothing_is_guessed_from_alike_channels_or_random_bytes():
    assert guess_binary(files("<i2", [50] * 4)) is None
    assert guess_binary(files("<i2", [10, 30, 20, 10, 40, 20])) is None
    assert guess_binary([Path(save("a.bin", np.random.default_rng(0).bytes(9600)))]) is None


def test_without_a_layout_the_error_says_how_to_give_it():
    with pytest.raises(NeedsLayout, match=r"--binary int16x3.*dtype: int16, channels: 3"):
        read(files("<i2", [10, 50, 200])[0])


def test_samples_that_begin_like_a_byte_order_mark_are_not_text():
    with pytest.raises(NeedsLayout):
        read(save("a.dat", b"\xfe\xff" + files("<i2", [2, 3, 4])[0].read_bytes()))
    assert read(save("a.dat", "1,2\n3,4\n5,6\n" * 3, "utf-16")).signal.shape == (9, 2)


def test_a_layout_is_not_forced_on_text():
    with pytest.raises(EmgxError, match="not raw samples"):
        read_labelled(save("a.dat", "1,2\n3,4\n5,6\n"), binary="int16x2")
