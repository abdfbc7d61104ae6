import pytest

from emgx.formats.column_names import role_of_name
from emgx.formats.vocabulary import role_in_name, role_of_key, words_of


def test_words_have_no_case_or_accents_and_digits_stand_alone():
    assert words_of("wristFlexión_2b") == words_of("WRIST flexio\u0301n-2B") == [
        "wrist", "flexion", "2", "b",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("role", "keys"),
    [
        ("subject", ["subject_id", "participant", "Patient ID", "userName", "Sujeto", "pt_id"]),
        ("session", ["session", "SessionID", "Sitzung"]),
        ("label", ["class_name", "Gesture", "trial_type", "Klasse"]),
        ("repetition", ["rep", "trial_no", "Wiederholung"]),
        ("file", ["filename", "File name", "path"]),
        ("rate", ["sampling_rate_hz", "Fs", "SamplingFrequency", "sample rate (Hz)"]),
        (None, ["", "id", "name", "grip", "finger", "S", "heart_rate", "subject_age", "frequency"]),
    ],
)
def test_the_role_of_a_key(role, keys):
    assert {key: role_of_key(key) for key in keys} == dict.fromkeys(keys, role)


@pytest.mark.parametrize(
    ("word", "role"), [("grip", "label"), ("S", "subject"), ("t", "repetition")]
)
def test_a_word_that_announces_a_role_in_a_name_does_not_give_it_to_a_column(word, role):
    assert role_in_name(word) == role
    assert role not in (role_of_name(word), role_of_key(word))
