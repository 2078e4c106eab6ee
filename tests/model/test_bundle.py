import random
import zipfile

import numpy as np
import pytest

import bnner
from bnner.model.archive import Archive, pack
from bnner.model.bundle import FORMAT, FORMAT_VERSION, Bundle, bundle_bytes
from bnner.model.shipped import locate_model
from bnner.resources.resources import array_bytes, bytes_array


def repacked(path, description=None, **members):
    archive = Archive(path.read_bytes(), "", FORMAT, FORMAT_VERSION)
    return pack(archive.description | (description or {}), archive.members() | members)


def test_a_bundle_is_saved_as_it_was_loaded(small_model):
    saved = bundle_bytes(Bundle(small_model.read_bytes(), "").model())
    assert bundle_bytes(Bundle(saved, "").model()) == saved


def test_damage_is_an_error_or_changes_nothing(small_model):
    data, generator, refused = small_model.read_bytes(), random.Random(0), 0
    whole = Archive(data, "", FORMAT, FORMAT_VERSION).members()
    for _ in range(200):
        at = generator.choice([generator.randrange(len(data)), len(data) - generator.randrange(1, 900)])
        damaged = data[:at] + generator.choice([b"", bytes([data[at] ^ 0x55]) + data[at + 1 :]])
        try:
            assert Archive(damaged, "m", FORMAT, FORMAT_VERSION).members() == whole
        except bnner.ModelError:
            refused += 1
    assert refused > 150


def test_a_cut_crfsuite_file_never_reaches_crfsuite(small_model):
    cut = zipfile.ZipFile(small_model).read("ner/model.crfsuite")[:-50]
    with pytest.raises(bnner.ModelError, match="m is damaged"):
        Bundle(repacked(small_model, **{"ner/model.crfsuite": cut}), "m").model()


@pytest.mark.parametrize("member", ["values", "labels", "weights", "transitions"])
@pytest.mark.parametrize("damage", [lambda array: array[:-1], lambda array: array * 0 - np.inf], ids=["cut", "range"])
@pytest.mark.filterwarnings("ignore:invalid value")
def test_tables_that_do_not_fit_never_reach_the_decoder(small_model, member, damage):
    path, name = small_model.parent.with_name("v2") / "model.bnner", f"ner/{member}.npy"
    damaged = array_bytes(damage(bytes_array(zipfile.ZipFile(path).read(name))))
    with pytest.raises(bnner.ModelError, match="m is damaged"):
        Bundle(repacked(path, **{name: damaged}), "m").model()


@pytest.mark.parametrize("name", ["1/trigrams", "1/emissions", "2/transitions"])
def test_a_vote_s_members_are_checked_too(small_model, name):
    path, name = small_model.with_name("vote.bnner"), f"joint/{name}.npy"
    array = bytes_array(zipfile.ZipFile(path).read(name))
    damaged = array_bytes(array + 10**6 if "emissions" in name else array[:-1])
    with pytest.raises(bnner.ModelError, match="m is damaged"):
        Bundle(repacked(path, **{name: damaged}), "m").model()


def test_a_newer_format_asks_for_an_upgrade(small_model):
    with pytest.raises(bnner.ModelError, match=r"format version 99.*upgrade"):
        Bundle(repacked(small_model, {"format_version": 99}), "m")


def test_other_files_and_names(examples):
    with pytest.raises(bnner.ModelError, match="not a model bundle"):
        bnner.load(examples / "news.jsonl")
    with pytest.raises(bnner.ModelError, match="one of default, pipelined, joint"):
        bnner.load("jiont")


def test_the_shipped_files_are_small_and_hold_no_pickle():
    paths = list(locate_model("default").parent.glob("*.bnner"))
    assert sum(path.stat().st_size for path in paths) <= 40e6
    assert {name.rpartition(".")[2] for path in paths for name in zipfile.ZipFile(path).namelist()} == {
        "json",
        "npy",
    }
