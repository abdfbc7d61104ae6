"""Workbooks, from openpyxl's writer."""

import datetime
from pathlib import Path

import openpyxl
import pytest
from numpy.testing import assert_allclose

from emgx.core.errors import EmgxError
from emgx.formats.reading import is_recording, read
from tests.formats.made import SIGNAL, parts_of, read_labelled

ROWS = SIGNAL.tolist()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("a.xlsx")
    return Path("a.xlsx")


def test_a_sheet_is_read_as_a_table_and_notes_are_passed_over():
    rows = [[at / 500, *row, "hand, open"] for at, row in enumerate(ROWS)]
    headings = ["Time (s)", "Biceps\n(mV)", "Triceps (mV)", "label"]
    path = workbook(notes=[["age", 30]], data=[["Grip study"], [], headings, *rows])
    recording, [labels] = read_labelled(path, columns=["label"])
    assert_allclose(recording.signal, SIGNAL)
    assert (recording.rate, recording.channels) == (500, ["Biceps", "Triceps"])
    assert (recording.format, recording.units, set(labels)) == ("Excel", ["mV"] * 2, {"hand, open"})


def test_one_column_and_times_of_day():
    recording = read(workbook(data=[["left biceps"], *(row[:1] for row in ROWS)]))
    assert (recording.channels, len(recording.signal)) == (["left biceps"], 60)
    rows = [[datetime.time(9, 0, 0, at * 10_000), *row] for at, row in enumerate(ROWS)]
    assert read(workbook(data=[["time", "a", "b"], *rows])).rate == 100


def test_a_table_may_start_anywhere_on_the_sheet():
    recording = read(workbook(data=[[], *([None, None, *row] for row in ROWS)]))
    assert_allclose(recording.signal, SIGNAL)


def test_a_sheet_for_each_trial():
    path = workbook(fist_1=ROWS, open_2=ROWS[:40])
    with pytest.raises(EmgxError, match=r"which sheet.*\{label\}_\{repetition\}"):
        read(path)
    _, second = parts_of(path, variable="{label}_{repetition}")
    assert (second.name, second.fields) == ("open_2", {"label": "open", "repetition": "2"})
    assert len(second.recording.signal) == 40


def test_a_word_among_numbers_is_placed_and_a_failed_formula_is_a_gap():
    with pytest.raises(EmgxError, match="sheet 'data', row 33"):
        read(workbook(data=[[], ["a", "b"], *ROWS[:30], [1, "oops"], *ROWS[30:]]))
    path = workbook(data=[["a", "b"], *ROWS[:30], [1, "#DIV/0!"], *ROWS[30:]])
    assert "gaps in b" in read(path).warnings[0]


def test_a_short_table_is_taken_for_notes():
    assert not is_recording(workbook(people=[["id", "age"], [1, 30], [2, 41]]))
    assert is_recording(workbook(data=ROWS * 2))
