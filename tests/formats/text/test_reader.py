import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from emgx.core.errors import EmgxError
from emgx.core.values import Event
from emgx.formats.channels import emg_channels
from emgx.formats.dialect import Dialect
from emgx.formats.encoding import decode
from emgx.formats.errors import NotARecording
from emgx.formats.reading import read, read_frame
from emgx.formats.text.fast import _parse_compact, parse_clean
from tests.formats.made import RATE, SIGNAL, VENDORS, read_labelled, rows, save

PLAIN = "time,a,b\n" + rows("{s},{a},{b}")
FORMS = {
    "no header": rows("{a},{b}"),
    "exponents": rows("{a:e},{b:e}"),
    "header": PLAIN,
    "windows": PLAIN.replace("\n", "\r\n"),
    "old mac": PLAIN.replace("\n", "\r"),
    "no last newline": PLAIN.rstrip(),
    "blank lines": PLAIN.replace("\n", "\n\n"),
    "trailing separators": PLAIN.replace("\n", ",,\n"),
    "trailing separator in rows only": "a,b\n" + rows("{a},{b},"),
    "semicolons": "a;b\n" + rows("{a};{b}", ","),
    "tabs and decimal commas": rows("{a}\t{b}", ","),
    "spaces": "Time (s)  a (mV)  b (mV)\n" + rows("{s:8} {a:10} {b:10}"),
    "spaces and decimal commas": rows("{a} {b}", ","),
    "quoted decimal commas": '"a","b"\n' + rows('"{a}","{b}"', ","),
    "title and units": "Grip, day 2\n2020\n\nTime,a,b\nms,mV,mV\n\n" + rows("{n},{a},{b}"),
    "stated rate": "Sampling rate,1000\na,b\n" + rows("{a},{b}"),
    "details above": "Subject,X\nAge,25\nMass,70.5\na,b\n" + rows("{a},{b}"),
    "numbers for names": "time,1,2\n" + rows("{s},{a},{b}"),
    "unknown units": "time,a,b\nms,LSB,LSB\n" + rows("{n},{a},{b}"),
    "numpy comment": "# a b\n" + rows("{a:.18e} {b:.18e}"),
    "pandas defaults": ",0,1\n" + rows("{n},{a},{b}"),
    "counter and text": "sample,a,b,note\n" + rows("{n},{a},{b},open hand"),
    "printed lists": rows("[{a}, {b}]"),
    "a time and a printed tuple": rows("{s}, ({a}, {b})"),
    "printed arrays": rows("[ {a} {b}]"),
    "serial monitor": rows("10:00:{s:06.3f} -> {a},{b}"),
    "unnamed time": rows("{s},{a},{b}"),
    "time of day": "timestamp,a,b\n" + rows("2020-01-01 10:00:{s:06.3f},{a},{b}"),
}


def with_line(text, number, line):
    lines = text.split("\n")
    lines[number - 1] = line
    return "\n".join(lines)


@pytest.mark.parametrize("form", [*FORMS, *VENDORS])
def test_every_form_gives_the_same_emg(form):
    recording = read(save("a.txt", (FORMS | VENDORS)[form]), rate=RATE)
    assert_array_equal(recording.signal[:, emg_channels(recording)], SIGNAL)


@pytest.mark.parametrize("vendor", VENDORS)
def test_a_vendor_gives_the_rate_and_nothing_personal(vendor):
    recording = read(save("a.csv", VENDORS[vendor]))
    assert (recording.format, recording.rate) == (vendor, RATE)
    assert "Jane" not in repr(recording)


def test_channels_at_another_rate_are_named_in_a_warning():
    [warning] = read(save("a.csv", VENDORS["Delsys EMGworks"])).warnings
    assert "S 1: ACC.X 1 (2000 Hz)" in warning


def test_fewer_rows_than_the_header_declares_is_reported():
    text = "".join(VENDORS["BTS"].splitlines(keepends=True)[:-5])
    assert "truncated" in read(save("a.emt", text)).warnings[0]


def test_a_counter_that_skips_is_reported():
    text = with_line(VENDORS["OpenSignals"], 20, "")
    assert "samples are missing" in read(save("a.txt", text)).warnings[0]


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"]
)
def test_encodings(encoding):
    recording = read(save("a.csv", "Fléchisseur (µV),b (left)\n" + rows("{a},{b}"), encoding))
    assert (recording.channels, recording.units) == (["Fléchisseur", "b (left)"], ["µV", ""])


def test_a_code_page_that_is_not_western():
    text = "время,двуглавая мышца плеча,трёхглавая мышца плеча\n"
    assert decode(text.encode("cp1251"), "a.csv") == text


def test_mixed_encodings_are_refused():
    with pytest.raises(EmgxError, match="line 6: the text is not valid UTF-8"):
        decode("pincée\n".encode() * 5 + "pincée\n".encode("cp1252"), "a.csv")


@pytest.mark.parametrize("header", ["", "emg\n"])
@pytest.mark.parametrize("decimal", ".,")
def test_one_column(header, decimal):
    assert_array_equal(read(save("a.csv", header + rows("{a}", decimal))).signal, SIGNAL[:, :1])


def test_a_blank_line_in_one_column_is_a_gap():
    assert_array_equal(read(save("a.csv", "1.5\n\n2.5\n\n")).signal[:, 0], [1.5, np.nan, 2.5])


@pytest.mark.parametrize("text", ["12,34\n5,678\n90,1\n", "012,034\n005,678\n090,001\n"])
def test_two_columns_of_integers_are_not_decimals(text):
    assert read(save("a.csv", text)).signal[1].tolist() == [5, 678]


@pytest.mark.parametrize("cell", ["", "NaN", "NA", "#N/A", "inf"])
@pytest.mark.parametrize("line", [1, 30, 60])
def test_a_gap_is_nan_and_reported(cell, line):
    recording = read(save("a.csv", with_line(rows("{a},{b}"), line, f"{cell},1.5")))
    assert np.argwhere(np.isnan(recording.signal)).tolist() == [[line - 1, 0]]
    assert "There are gaps in ch1." in recording.warnings


@pytest.mark.parametrize(
    "row", ["1.5", "1.5,2.5,3.5", "1.5,2..5", "oops,2.5", "#DIV/0!,2.5", "1_0,2.5", "(1.5),2.5"]
)
@pytest.mark.parametrize("line", [2, 30, 61])
def test_a_damaged_row_is_named(row, line):
    with pytest.raises(EmgxError, match=rf"a\.csv, line {line}: found"):
        read(save("a.csv", with_line("a,b\n" + rows("{a},{b}"), line, row)))


def test_line_numbers_hold_across_blocks():
    with pytest.raises(EmgxError, match="line 50000: found 'x'"):
        read(save("a.csv", with_line("a,b\n\n" + "1.25,2.5\n" * 60_000, 50_000, "1.25,x")))


def test_a_thousands_separator_is_not_taken_for_a_decimal_mark():
    with pytest.raises(EmgxError, match="line 2: '1,443' could"):
        read(save("a.txt", "12\t-40\n1,443\t7\n" * 10))


@pytest.mark.parametrize(
    "content",
    [
        "Notes\n=====\nSubject 1 sat down at 10 and left.\n",
        "Notes\nRecorded in Sydney, 2012\n",
        b"%PDF-1.4",
        b"\0\0\0\1\2",
    ],
)
def test_other_files_are_not_recordings(content):
    with pytest.raises(NotARecording, match=r"about\.txt"):
        read(save("about.txt", content))


@pytest.mark.parametrize(
    ("content", "cause"), [("", "empty"), ("a,b\n", "no samples"), ("#!DST-0.1 GCD\n", "DST")]
)
def test_a_failed_export_is_an_error_not_a_stray_file(content, cause):
    with pytest.raises(EmgxError, match=cause) as caught:
        read(save("a.csv", content))
    assert not isinstance(caught.value, NotARecording)


def test_a_rate_is_never_guessed_or_overruled():
    path = save("a.csv", rows("{a},{b}"))
    assert (read(path).rate, read(path, rate=200).rate) == (None, 200)
    with pytest.raises(EmgxError, match="1000 Hz, but 2000 Hz"):
        read(save("a.csv", PLAIN), rate=2000)


def test_names_are_made_distinct():
    assert read(save("a.csv", "a,,a,ch2\n1,2,3,4\n")).channels == ["a", "ch2 (2)", "a (2)", "ch2"]


def test_marks_become_events():
    text = "time,Marker,emg\n5.000,,1\n5.001,go,2\n5.002,,3\n"
    assert read(save("a.csv", text)).events == (Event(0.001, "go"),)


def test_label_columns_by_name_and_by_place_in_the_file():
    text = "time,Gesture,emg,rep,code\n0,NA,1.5,1,01\n0.001,open hand,2.5,,02\n0.002,,3.5,2,10\n"
    recording, (gesture, rep, code) = read_labelled(save("a.csv", text), columns=["gesture", 4, 5])
    assert recording.channels == ["emg"]
    assert (gesture.tolist(), code.tolist()) == (["NA", "open hand", ""], ["01", "02", "10"])
    assert_array_equal(rep, [1, np.nan, 2])


@pytest.mark.parametrize("count", [1, 2, 40])
@pytest.mark.parametrize("later", ["", "1"])
def test_rows_whose_labels_are_words_at_first_are_not_titles(count, later):
    text = "emg,label\n" + "7,rest\n" * count + f"8,{later}\n" * 40
    recording, _ = read_labelled(save("a.csv", text), columns=["label"])
    assert recording.signal[:, 0].tolist() == [7] * count + [8] * 40


@pytest.mark.parametrize("blank", ["\n", "  \n", ",\n"])
def test_a_blank_line_among_those_rows_does_not_make_titles_of_the_earlier_ones(blank):
    text = "emg,label\n" + "7,rest\n" * 5 + blank + "7,rest\n" * 5 + "8,1\n" * 40
    recording, _ = read_labelled(save("a.csv", text), columns=["label"])
    assert np.count_nonzero(recording.signal == 7) == 10


def test_a_table_on_its_side_is_reported():
    assert "more columns than rows" in read(save("a.csv", ("1.5," * 99 + "2\n") * 2)).warnings[0]


def test_labels_that_turn_to_text_late():
    text = "emg,label\n" + "1.5,1\n" * 2000 + "1.5,rest\n"
    _, [labels] = read_labelled(save("a.csv", text), columns=["label"])
    assert labels[[0, -1]].tolist() == ["1", "rest"]


@pytest.mark.parametrize(("column", "advice"), [("tim", "Did you mean 'time'"), (4, "1 to 3")])
def test_an_unknown_column(column, advice):
    with pytest.raises(EmgxError, match=advice):
        read_labelled(save("a.csv", PLAIN), columns=[column])


def test_a_frame_keeps_text_as_written():
    text = "Features\n\nsubject;label;rep;mav\n01;NA;1;0,5\n02;fist;2;\n"
    frame = read_frame(save("a.csv", text, "utf-16"))
    assert frame.iloc[0].tolist() == ["01", "NA", 1, 0.5]
    assert frame["rep"].dtype.kind == "i"
    assert np.isnan(frame["mav"][1])


def test_a_word_among_a_frames_measurements_is_damage():
    with pytest.raises(EmgxError, match="line 9: found '#DIV/0!'"):
        read_frame(save("a.csv", with_line("a,b\n" + rows("{a},{b}"), 9, "1.5,#DIV/0!")))


@given(
    st.lists(st.floats(1e-6, 1e6) | st.floats(-1e6, -1e-6), min_size=1, max_size=30),
    st.sampled_from(["{:.6e}", "{:+.12E}", "{:.0f}", "{:.3f}", "{:.8f}"]),
    st.sampled_from(["\n", "\r\n"]),
)
def test_the_fast_path_equals_float_to_the_bit(values, style, newline):
    cells = [style.format(value) for value in values]
    block = "".join(f"{cell},{cell}{newline}" for cell in cells)
    assert _parse_compact(block, Dialect(","), 2).tolist() == [[float(cell)] * 2 for cell in cells]


def test_the_fast_path_accepts_only_what_float_does():
    random = np.random.default_rng(0)
    for _ in range(3000):
        cell = "".join(random.choice(list("0123456789" * 2 + "+-.e"), random.integers(1, 21)))
        values = parse_clean(
            f"1,{cell}\n" if len(cell) % 2 else f"{cell},{cell}\n", Dialect(","), 2
        )
        assert values is None or values[0, 1] == float(cell)


def test_labels_that_are_equal_as_numbers_stay_apart(tmp_path):
    labels = ["1.0"] * 5000 + ["1.1", "1.10"]
    (tmp_path / "a.csv").write_text("emg,grip\n" + "".join(f"0.5,{each}\n" for each in labels))
    _, [found] = read_labelled(tmp_path / "a.csv", columns=["grip"])
    assert list(found[-3:]) == ["1", "1.1", "1.10"]
    assert list(read_frame(tmp_path / "a.csv", ["grip"])["grip"]) == list(found)
