"""`bnner evaluate`."""

import argparse
import json

from bnner.errors import UsageError
from bnner.evaluation.evaluate import evaluate_ner, evaluate_pos, sentence_identity
from bnner.evaluation.scores import Scores
from bnner.labelled.reader import read_sentences
from bnner.tag_options import TagOptions
from bnner.tagging.annotator import Annotator
from bnner.tagging.nested import Nester
from bnner.tagging.tagger import open_model

from . import arguments as shared
from .console import warn
from .labelled import read_labelled

EXAMPLES = """\
  bnner evaluate --ner test.conll --pos test.conllu
  bnner evaluate --model mine.bnner --ner test.conll --map PERSON=PER,GPE=LOC --exclude train.conll --json"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--pos", metavar="FILE", help="a file labelled with POS tags")
    parser.add_argument("--ner", metavar="FILE", help="a file labelled with entities")
    shared.add_model(parser)
    parser.add_argument(
        "--exclude",
        nargs="+",
        default=[],
        metavar="FILE",
        help="leave out the sentences that occur in these files",
    )
    parser.add_argument("--confidence", action="store_true", help="also show how well confidence is calibrated")
    parser.add_argument("--nested", action="store_true", help="also score with the entities inside others")
    parser.add_argument("--json", action="store_true", help="print every score as JSON")
    shared.add_labels(parser)


def run(arguments: argparse.Namespace) -> None:
    if not arguments.pos and not arguments.ner:
        raise UsageError("give --pos, --ner or both")
    model, titles = open_model(arguments.model, arguments.titles, shared.options_from(arguments, TagOptions))
    annotator, labels = Annotator(model, titles=titles), shared.label_options(arguments)
    excluded = {sentence_identity(each, model.language) for path in arguments.exclude for each in read_sentences(path)}
    scores: Scores = {"model": arguments.model}
    if arguments.pos:
        corpus = read_labelled(arguments.pos, ["pos"], labels, verbose=arguments.debug)
        scores["pos"] = evaluate_pos(annotator, corpus, excluded=excluded) | {"malformed_lines": len(corpus.problems)}
        if unknown := scores["pos"]["unknown_tags"]:
            warn(f"the model never gives the POS tags {', '.join(unknown)}, which count as errors")
    if arguments.ner:
        corpus = read_labelled(arguments.ner, ["ner"], labels, verbose=arguments.debug)
        nester = (
            Nester(model, titles or {}) if arguments.nested or any(each.nested for each in corpus.sentences) else None
        )
        scores["ner"] = evaluate_ner(
            annotator,
            corpus,
            excluded=excluded,
            types=labels.types,
            confidence=arguments.confidence,
            nester=nester,
        ) | {"malformed_lines": len(corpus.problems)}
        if ignored := scores["ner"]["ignored_types"]:
            warn(f"not scored, as the model has no such type: {', '.join(ignored)}; --map renames types")
    print(json.dumps(scores, ensure_ascii=False, indent=2) if arguments.json else _as_text(scores))


def _as_text(scores: Scores) -> str:
    lines = []
    if pos := scores.get("pos"):
        lines.append(f"POS accuracy {pos['accuracy']:.2f} on {pos['tokens']:,} tokens")
    if ner := scores.get("ner"):
        lines.append(f"{'NER':<10}{'precision':>10}{'recall':>8}{'F1':>8}{'entities':>10}")
        rows = ner["types"] | {"all": ner} | {name: ner[name] for name in ("nested", "lexical") if name in ner}
        for name, row in rows.items():
            lines.append(f"{name:<10}{row['precision']:>10.2f}{row['recall']:>8.2f}{row['f1']:>8.2f}{row['gold']:>10,}")
        for band in ner.get("calibration", ()):
            lines.append(
                "confidence {from:.2f} to {to:.2f}: {entities:>5,} entities, "
                "mean {confidence:.1f}, right {precision:.1f}".format(**band)
            )
    return "\n".join(lines)
