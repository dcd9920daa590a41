import pytest
import yaml

from massmark.cli.run import snakemake_command
from massmark.errors import InputError
from massmark.study.config_file import as_written, read_configs
from massmark.study.scenarios import read_scenarios

CONFIG = """Samples: données.tsv
design: {group: 1.10, reference: 010}
maldi.smooth: off
signature: {features: [001, 1E5, NA, no]}
scenarios:
  007: {seed: 010}
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_values_stay_as_written_however_the_config_was_saved(tmp_path, encoding):
    (path := tmp_path / "study.yaml").write_text(CONFIG, encoding, newline="\r\n")
    handed = snakemake_command(["-d", str(tmp_path), f"--configfile={path}"])[-1]
    with open(handed, encoding="utf-8") as stream:
        restored = as_written(yaml.safe_load(stream), [handed])
    assert restored == read_configs([path]) and (handed == str(path)) == (encoding == "utf-8")
    main, other = read_scenarios(restored)
    assert (
        main.settings["samples"] == "données.tsv"
        and main.settings["maldi"]["smooth"]["method"] == "none"
    )
    assert main.settings["signature"]["features"] == ["001", "1E5", "NA", "no"]
    assert [main.settings["design"][key] for key in ("group", "reference")] == ["1.10", "010"]
    assert (other.name, other.settings["seed"]) == ("007", 10)


def test_the_command_line_and_later_files_win(tmp_path):
    (tmp_path / "a").write_text("seed: 01\nqc: {x: 02, y: 03}")
    (tmp_path / "b").write_text("qc: {x: 002}")
    found = as_written({"seed": 5, "qc": {"x": 2, "y": 3}}, [tmp_path / "a", tmp_path / "b"])
    assert found == {"seed": 5, "qc": {"x": "002", "y": "03"}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("design: {group: a}\nseed: 1\ndesign: {batch: b}", "'design' stands on lines 1 and 3"),
        ("design:\n\tgroup: a", "line 2: this is not valid YAML"),
        ('samples: "C:\\data\\s.tsv"', "line 1: .* 'single quotes'"),
        ("a: !!python/object/apply:os.getcwd []", "not valid YAML"),
        ("a: &a [*a, *a, *a, *a]", "aliases expand to over"),
        ("samples:a.tsv", "holds no settings"),
    ],
)
def test_a_faulty_config_is_named_with_its_place(tmp_path, text, message):
    (tmp_path / "study.yaml").write_text(text)
    with pytest.raises(InputError, match=f"study.yaml.*{message}"):
        read_configs([tmp_path / "study.yaml"])
