import numpy as np
import pytest
from numpy.testing import assert_array_equal

from emgx.core.errors import EmgxError
from emgx.formats.reading import read, read_frame, side_columns
from tests.formats.made import SIGNAL, read_labelled, rows, save

LARGE = (SIGNAL * 100 + [12_000, 0]).round(2)


def written(signal, separator, style, marks=",.", quote=""):
    table = str.maketrans(",.", marks)
    cells = ([quote + style.format(x).translate(table) + quote for x in row] for row in signal)
    return "".join(separator.join(row) + "\n" for row in cells)


@pytest.mark.parametrize("header", ["", "a, b\n", "ch1,ch2\n"])
def test_decimal_commas_beside_a_comma_and_a_space(header):
    recording = read(save("a.txt", header + written(SIGNAL, ", ", "{:.3f}", ".,")))
    assert_array_equal(recording.signal, SIGNAL)


@pytest.mark.parametrize(
    ("separator", "marks", "quote"),
    [
        (", ", ",.", ""),
        (",", ",.", '"'),
        ("\t", ",.", ""),
        (" ", ",.", ""),
        (";", ".,", ""),
        (", ", ".,", ""),
        (";", "'.", ""),
        (";", " ,", ""),
        ("\t", "\u202f,", ""),
    ],
)
def test_thousands_separators(separator, marks, quote):
    text = written(LARGE, separator, "{:,.2f}", marks, quote)
    assert_array_equal(read(save("a.txt", text)).signal, LARGE)


def test_millions_show_that_the_commas_of_whole_numbers_separate_thousands():
    counts = (LARGE * [100, 1]).round()
    assert_array_equal(read(save("a.txt", written(counts, "\t", "{:,.0f}"))).signal, counts)


@pytest.mark.parametrize(
    "text",
    [
        written(SIGNAL, ",", "{:.2f}", ".,"),
        written(SIGNAL / 20, ",", "{:.1f}", ".,"),
        "a,b\n" + written(SIGNAL, ",", "{:.2f}", ".,"),
        written(SIGNAL + np.array([12_400, -5500]), ",", "{:,.2f}"),
        written(LARGE, ",", "{:,.2f}"),
    ],
    ids=["decimals", "one decimal", "header", "thousands", "some thousands"],
)
def test_bare_commas_within_and_between_numbers_are_refused(text):
    with pytest.raises(EmgxError, match="thousands separators"):
        read(save("a.csv", text))


@pytest.mark.parametrize("line", ["{n}, {a},{b}", "{n}, {a}, {b},0,0", "{n},{a},{b},01"])
def test_commas_with_and_without_spaces_may_all_be_separators(line):
    assert_array_equal(read(save("a.csv", rows(line))).signal[:, 1:3], SIGNAL)


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("row", [0, 1, 30, 59])
def test_a_quoted_line_break(row, newline):
    lines = rows("{a},{b},").splitlines()
    lines[row] += '"slipped,\n""3,4""\nagain"'
    text = '"Biceps\n(mV)",b,note\n' + "\n".join(lines) + "\n"
    recording, [notes] = read_labelled(save("a.csv", text.replace("\n", newline)), columns=["note"])
    assert_array_equal(recording.signal, SIGNAL)
    assert (recording.channels, recording.units) == (["Biceps", "b"], ["mV", ""])
    assert notes[row] == 'slipped, "3,4" again'


def test_line_numbers_hold_after_a_quoted_line_break():
    with pytest.raises(EmgxError, match="line 63: found 'x'"):
        read(save("a.csv", '"a\nleft",b\n' + rows("{a},{b}") + "1.5,x\n"))


def test_stray_quotes_swallow_no_rows():
    text = "a,b,note\n" + rows('{a},{b},5" apart')
    assert_array_equal(read(save("a.csv", text)).signal, SIGNAL)


def test_a_frames_label_column_is_found_in_any_case():
    assert list(read_frame(save("a.csv", "LABEL,x\n1.1,2\n1.10,3\n"), ["label"])["LABEL"]) == [
        "1.1",
        "1.10",
    ]


def test_every_column_has_its_number_in_the_file():
    columns = side_columns(save("a.csv", rows("{s},{a},fist,{b},{n}")))
    assert [column[:2] for column in columns] == [(3, "label"), (5, "counter")]


def test_a_very_wide_table_is_probably_transposed():
    text = written(np.random.default_rng(0).normal(size=(4, 10_000)), ",", "{:.2f}")
    assert "probably transposed" in read(save("a.csv", text)).warnings[0]


@pytest.mark.parametrize("columns", [17_000, 400_000])
@pytest.mark.parametrize("cell", ["1.5,", "1,5;", "12,"])
def test_past_the_limit_it_is_refused(columns, cell):
    with pytest.raises(EmgxError, match=r"limit is 16,384\. It is probably transposed"):
        read(save("a.csv", (cell * columns + "1\n") * 2))


def test_a_mark_that_always_has_three_digits_after_it_is_reported():
    [warning] = read(save("a.txt", written(SIGNAL + 2000, "\t", "{:,.0f}"))).warnings
    assert "might separate thousands" in warning


def test_whole_numbers_with_spaces_between_the_thousands():
    counts = (SIGNAL + 2000).round()
    assert_array_equal(read(save("a.csv", written(counts, ";", "{:,.0f}", " ,"))).signal, counts)
