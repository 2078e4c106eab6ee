"""What a release promises to keep: the public API, the flags, the record, and what users have stored."""

import contextlib
import dataclasses
import inspect
import io
import json
import shutil
from pathlib import Path

import fastavro
import pytest

import bnner
import bnner_pipelines
from bnner.crawl.archive import Archive
from bnner.output.formats import read_records
from bnner.output.manifest import Manifest
from bnner.output.schema import sentence_schema
from bnner.resources.folder import read_resources
from bnner.tag_options import TagOptions
from bnner_pipelines.cli.main import build_parser

V1 = Path(__file__).parent / "fixtures" / "v1"
EXTRAS = "titles=None, confidence=False, min_confidence=0.0, nested=False, transliterate=False"
EXTRAS += ", full_names=False, quantities=False"
LABELLED = "--pos --ner --map --types --pos-column --ner-column"
READING = (
    "--text-field --headline --headline-field --split --input-format --no-header --max-rejected --workers --language "
    "--output --convert-legacy --encoding"
)
RESOURCES = "--resources --gazetteer --dictionary --proper-noun-tag --language --features --iterations --output"
FLAGS = {
    "tag": f"{READING} --text --format --overwrite --model --titles --id-field --keep --confidence --min-confidence "
    "--nested --transliterate --full-names --quantities",
    "induce": f"{READING} --corpus --wikipedia --affix-threshold --min-count --max-words --no-clusters --no-infoboxes "
    "--no-redirects --no-definition-check",
    "train": f"{LABELLED} {RESOURCES} --base --architecture --engine --vote --c1 --c2 --names-only --carry "
    "--self-train --dev --from-scratch --fully-labelled",
    "evaluate": f"{LABELLED} --model --titles --exclude --confidence --nested --json",
    "experiment": f"{LABELLED} {RESOURCES} --json --c1 --c2",
    "crawl": "--output --from --to --links --format --delay --timeout --contact --convert-legacy --language",
    "report": "--output",
    "transliterate": "--top",
    "info": "--json",
}


def signature(function):
    parameters = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
    return str(inspect.Signature(parameters))


def test_the_public_api():
    errors = {"BnnerError", "InputError", "ModelError", "OutputError", "UsageError"}
    assert set(bnner.__all__) == errors | {"Document", "Entity", "Quantity", "Sentence", "TaggedText", "Tagger", "load"}
    assert bnner_pipelines.__all__ == ["ReadDocuments", "ReadOptions", "TagDocuments", "TagFiles", "tag_files"]
    expected = {
        bnner.load: f"(model='default', *, {EXTRAS})",
        bnner.Tagger.tag: "(self, text)",
        bnner.Tagger.tag_tokens: "(self, sentences)",
        bnner.Tagger.records: "(self, documents)",
        bnner.Document: "(id, text, meta=<factory>)",
        bnner.Entity: "(text, type, start, end, name, confidence=None, latin=None, full_name=None)",
        bnner.Quantity: "(text, type, start, end, value, unit=None)",
        bnner.Sentence.from_record: "(record)",
        bnner.Sentence.to_record: "(self)",
        bnner.TaggedText.to_spacy: "(self)",
        bnner_pipelines.ReadDocuments: "(inputs, *, options=None, language='bn')",
        bnner_pipelines.TagDocuments: f"(model='default', *, {EXTRAS})",
        bnner_pipelines.TagFiles: "(inputs, output, *, tagging=None, reading=None, format='jsonl', overwrite=False, "
        "max_rejected=0.01)",
        bnner_pipelines.tag_files: "(inputs, output, *, tagging=None, reading=None, format='jsonl', overwrite=False, "
        "max_rejected=0.01, options=None, progress=None, pipeline=None)",
        bnner_pipelines.ReadOptions: "(*, text_field=None, id_field=None, keep=(), headline=False, "
        "headline_field=None, split='line', input_format=None, no_header=False, "
        "convert_legacy=False, encoding=None)",
    }
    assert {
        each: signature(each.__init__).replace("self, ", "") if inspect.isclass(each) else signature(each)
        for each in expected
    } == expected


@pytest.mark.parametrize("command", FLAGS)
def test_the_flags(command):
    (commands,) = (action for action in build_parser(command)._actions if action.dest == "command")
    assert set(commands.choices[command]._option_string_actions) == {"-h", "--help", "--debug", *FLAGS[command].split()}


def test_the_record():
    with next(V1.glob("tagged-avro/part-*")).open("rb") as stream:
        released = json.loads(fastavro.reader(stream).metadata["avro.schema"])
    canonical = fastavro.schema.to_parsing_canonical_form
    assert canonical(sentence_schema(TagOptions())) == canonical(released)
    fields = [each["name"] for each in sentence_schema(TagOptions(nested=True, quantities=True))["fields"]]
    assert fields == [each.name for each in dataclasses.fields(bnner.Sentence)]


@pytest.mark.parametrize(
    ("model", "output"),
    [
        ("model.bnner", "tagged-jsonl/part-*"),
        ("vote.bnner", "vote.jsonl"),
        ("../v2/model.bnner", "tagged-jsonl/part-*"),
    ],
)
def test_stored_bundles_give_the_tags_that_they_gave(articles, model, output):
    records = bnner.load(V1 / model).records(bnner.Document(each["id"], each["text"]) for each in articles)
    stored = map(json.loads, next(V1.glob(output)).read_text().splitlines())
    assert [(each["pos"], each["ner"]) for each in records] == [(each["pos"], each["ner"]) for each in stored]


@pytest.mark.parametrize("kind", ["jsonl", "avro"])
def test_version_1_folders_open_and_take_new_inputs(run_bnner, write_corpus, tmp_path, kind):
    folder = shutil.copytree(V1 / f"tagged-{kind}", tmp_path / "tagged")
    run_bnner("report", folder, "--output", tmp_path / "report.html")
    new = write_corpus(tmp_path / "new.jsonl", 8)
    run_bnner("tag", new, "--model", V1 / "model.bnner", "--format", kind, "--keep", "date", "--output", folder)
    parts = Manifest.from_bytes((folder / "manifest.json").read_bytes(), "").files("part-")
    assert [len(list(read_records(io.BytesIO((folder / name).read_bytes()), kind))) for name in parts] == [40, 40]


def test_version_2_folders_open_and_take_new_inputs(run_bnner, write_corpus, tmp_path):
    folder = shutil.copytree(V1.with_name("v2") / "tagged-jsonl", tmp_path / "tagged")
    assert "unfinished: /srv/example/cut.jsonl.gz" in run_bnner("info", folder).stdout
    new = write_corpus(tmp_path / "new.jsonl", 8)
    said = run_bnner("tag", new, "--model", V1 / "model.bnner", "--keep", "date", "--output", folder).stderr
    assert "16 tagged" in said


def test_version_1_resources_open():
    resources = read_resources(V1 / "resources", "bn")
    assert (len(resources.titles), len(resources.vocabulary.words)) == (12, 238)
    assert resources.vocabulary.vectors.codes.shape == (238, 32)


def test_a_version_1_crawl_goes_on(tmp_path):
    """It was stopped with one article not yet written out, and one page to try again."""
    folder = shutil.copytree(V1 / "crawled", tmp_path / "crawled")
    with contextlib.closing(Archive(folder, "jsonl")) as archive:
        assert archive.has("https://paper.example/news/1")
        assert archive.to_retry() == ["https://paper.example/news/2"]
        archive.write_out()
    assert json.loads(next(folder.glob("articles-*")).read_text())["title"] == "নতুন সেতু"
