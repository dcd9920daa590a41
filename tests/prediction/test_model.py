import zipfile

import numpy as np
import pytest

from cohorts import cohort_of, raw_matrix, simulate_cohort
from massmark.classification.families import FAMILIES
from massmark.errors import InputError
from massmark.io.tree import load_tree, save_tree
from massmark.matrix import impute, normalise
from massmark.prediction.model import SavedModel, save_no_model
from massmark.prediction.predict import new_design, predict

NEW, COLUMNS = simulate_cohort(9, n=4, size=40, effect=3)


def trained(**chosen):
    return SavedModel.train(
        cohort_of(*simulate_cohort(0, n=20, size=40, effect=3), **chosen), {"kind": "table"}
    )


def calls(model, values=NEW, rows=slice(None), least=0.7):
    samples = [f"n{row}" for row in range(len(values))][rows]
    design = new_design(samples, {"m": list(map(str, COLUMNS["m"][rows]))}, model, None)
    return predict(model, raw_matrix(values[rows]), design, {"min_probability": least})


def test_a_saved_model_predicts_as_before_and_holds_no_pickle(tmp_path):
    model = trained(classifiers=list(FAMILIES), unwanted="ruv_rep", feature_counts=[5])
    model.save(tmp_path / "model.zip")
    assert calls(SavedModel.load(tmp_path / "model.zip")) == calls(model)
    assert [row["call"] for row in calls(model) if row["classifier"] == "lda"] == list("00001111")
    with zipfile.ZipFile(tmp_path / "model.zip") as archive:
        for name in (name for name in archive.namelist() if not name.endswith(".json")):
            assert np.load(archive.open(name), allow_pickle=False).dtype != object


@pytest.mark.parametrize(
    "matrix",
    [{"normalise": name} for name in normalise.METHODS]
    + [{"impute": name} for name in impute.METHODS],
    ids=str,
)
def test_a_prediction_does_not_depend_on_the_other_samples(matrix, tmp_path):
    trained(matrix=matrix).save(tmp_path / "model.zip")
    model = SavedModel.load(tmp_path / "model.zip")
    assert calls(model, rows=slice(15, 18)) == [calls(model)[5]]


def test_doubtful_strange_and_empty_subjects_are_marked():
    values = NEW.copy()
    values[:3] *= 2 ** np.random.default_rng(0).normal(0, 4, 40)
    values[3:6] = np.nan
    values[6:9] = np.sqrt(values[6:9] * values[12:15])
    rows = calls(trained(), values)
    assert [row["status"] for row in rows] == ["flagged", "excluded", *["ok"] * 6]
    assert "unlike the training samples" in rows[0]["warning"] and "call" not in rows[1]
    least = rows[2]["probability"] + 1e-12
    assert calls(trained(), values, least=least)[2]["call"] == "uncertain"


def test_what_is_no_usable_model_is_refused_by_name(tmp_path):
    path = tmp_path / "model.zip"
    save_no_model(path, "there is one class")
    with pytest.raises(InputError, match="holds no classifier: there is one class"):
        SavedModel.load(path)
    save_tree(path, load_tree(path) | {"format_version": 99})
    with pytest.raises(InputError, match="newer format"):
        SavedModel.load(path)
    path.write_bytes(path.read_bytes()[:50])
    with pytest.raises(InputError, match="model.zip"):
        SavedModel.load(path)
