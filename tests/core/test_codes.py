"""A program goes by the code of a warning or an error, and never by its words."""

import ast
import copy
import json
import pickle

import pytest

from emgx.core.errors import EmgxError, SettingError, naming, under
from emgx.core.notices import Message, Notice
from tests.support import ROOT

SOURCES = {
    path.relative_to(ROOT / "emgx").as_posix(): ast.parse(path.read_text("utf-8"))
    for path in (ROOT / "emgx").rglob("*.py")
}
# These read the messages of other libraries, which have no codes.
OF_OTHER_LIBRARIES = {"live/sources/ports.py", "report/style.py"}
TEXT_METHODS = {"startswith", "endswith", "partition", "replace", "removeprefix", "find", "split"}


def notices_without_a_code(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "Notice":
            is_restored = any(isinstance(each, ast.Starred) for each in node.args)
            if not is_restored and "code" not in [each.arg for each in node.keywords]:
                yield node.lineno


def branches_on_text(tree):
    """The lines that compare, search or cut up the text of an error, a warning or a notice."""
    nodes = list(ast.walk(tree))
    texts = {f"str({node.name})" for node in nodes if isinstance(node, ast.ExceptHandler)}
    for node in nodes:
        if isinstance(node, ast.For | ast.comprehension) and ".warnings" in ast.unparse(node.iter):
            texts.add(ast.unparse(node.target))
    for node in nodes:
        read = []
        if isinstance(node, ast.Compare):
            read = [node.left, *node.comparators]
        elif isinstance(node, ast.Attribute) and node.attr in TEXT_METHODS:
            read = [node.value]
        if any(each in texts or each.endswith(".topic") for each in map(ast.unparse, read)):
            yield node.lineno


def found_by(check, but):
    trees = {name: tree for name, tree in SOURCES.items() if name not in but}
    return [f"{name}:{line}" for name, tree in trees.items() for line in check(tree)]


def test_every_notice_has_a_code():
    assert list(notices_without_a_code(ast.parse("Notice('Flat', name)"))) == [1]
    assert found_by(notices_without_a_code, ()) == []


def test_nothing_branches_on_the_text_of_a_message():
    assert found_by(branches_on_text, OF_OTHER_LIBRARIES) == []


@pytest.mark.parametrize(
    "source",
    [
        "[each for each in recording.warnings if 'transposed' not in each]",
        "for warning in recording.warnings:\n    warning.partition(': ')",
        "notice.topic.startswith(LEAKY)",
        "any(each.topic == COPY for each in notices)",
        "try:\n    read()\nexcept EmgxError as error:\n    str(error).replace('line', 'row')",
    ],
)
def test_a_branch_on_text_would_be_found(source):
    assert list(branches_on_text(ast.parse(source)))


@pytest.mark.parametrize("again", [copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))])
def test_a_code_survives_a_copy(again):
    message = again(Message("logged_twice", "Rows are logged twice", "3 rows"))
    assert (message, message.code) == ("Rows are logged twice: 3 rows.", "logged_twice")
    assert (message.topic, message.details) == ("Rows are logged twice", "3 rows")
    for error in (EmgxError("wide", code="wide_table"), SettingError("x", ("a",), code="bad")):
        assert (str(again(error)), again(error).code) == (str(error), error.code)


def test_a_stored_notice_keeps_its_code():
    stored = json.loads(json.dumps(Notice("Flat", "ch1", code="faulty_channel")))
    assert Notice(*stored).code == "faulty_channel"


def test_an_error_keeps_its_code_where_it_is_given_a_place():
    with pytest.raises(SettingError) as caught, under("dataset"), under("path"), naming("a.csv"):
        raise EmgxError("it is empty", code="empty_file")
    assert caught.value.code == "empty_file"
