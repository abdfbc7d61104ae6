import re
import runpy

import pytest
import yaml

import emgx
from emgx.cli.main import main
from emgx.config.catalogue import REGISTRIES
from emgx.config.settings import KEYS, load_config
from emgx.config.yaml_text import parse_yaml
from emgx.core.options import option_defaults
from emgx.datasets.settings import Selection
from emgx.evaluation.protocol import Protocol
from emgx.signal.windows import Window
from tests.support import ROOT, command


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}[^\n]*\n(.*?)```", page(name), re.DOTALL)


@pytest.mark.parametrize("kind", REGISTRIES)
def test_every_component_and_option_is_documented(kind):
    for component in REGISTRIES[kind].components():
        assert component.summary, component.name
        assert set(component.option_help) == set(option_defaults(component.target)), component.name


def test_the_component_reference_is_up_to_date():
    written = runpy.run_path(str(ROOT / "docs/write_components.py"))["page"]()
    assert page("components.md") == written, "run `make docs`"


def test_the_table_of_evidence_is_up_to_date():
    with_evidence = runpy.run_path(str(ROOT / "docs/write_components.py"))["with_evidence"]
    assert page("own-recordings.md") == with_evidence(page("own-recordings.md")), "run `make docs`"


def test_every_key_command_and_public_name_is_in_the_manual():
    keys = [
        *KEYS,
        *(key for each in (Selection, Window, Protocol) for key in option_defaults(each)),
    ]
    assert [key for key in keys if f"`{key}`" not in page("config.md")] == []
    listed = re.findall(r"`(?:emgx )?(\w+)`", page("commands.md"))
    assert [name for name in main.commands if name not in listed] == []
    shown = re.findall(r"(?m)^::: .*\.(\w+)$", page("api.md"))
    assert [name for name in emgx.__all__ if name not in shown] == []


def test_every_split_is_in_the_guide():
    names = [each.name for each in REGISTRIES["splits"].components()]
    assert [name for name in names if not re.search(rf"[`{{=]{name}\b", page("splits.md"))] == []


def test_the_example_config_is_valid():
    assert load_config(parse_yaml(blocks("config.md", "yaml")[0])[0]).name == "fingers"


def test_the_example_plugins_load(tmp_path):
    (tmp_path / "mine.py").write_text("\n".join(blocks("plugins.md", "python")), encoding="utf-8")
    listed = command("list", "--plugin", "mine.py").stdout
    names = ("near_peak", "kernel_map", "centroid", "pls", "my_lab", "middle")
    assert all(name in listed for name in names)


def test_the_citation_has_this_version():
    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert cited["version"] == emgx.__version__


@pytest.mark.parametrize("name", ["README.md", "CONTRIBUTING.md", "examples/README.md"])
def test_links_outside_the_site_lead_somewhere(name):
    path = ROOT / name
    for target, anchor in re.findall(
        r"\]\((?!http)([\w./-]*)(?:#([\w-]+))?\)", path.read_text("utf-8")
    ):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text("utf-8"))
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            ]
