"""`bnner train`."""

import argparse

from bnner.errors import UsageError
from bnner.extras import require_extra
from bnner.model.bundle import bundle_bytes, open_bundle
from bnner.model.model import Model
from bnner.paths import check_writable, write_whole
from bnner.training.feature_sets import FEATURE_SETS, groups_of
from bnner.training.options import ARCHITECTURES, ENGINES, VOTES, TrainingOptions
from bnner.training.trainer import train_model

from . import arguments as shared
from .console import progress_bar, say, warn
from .labelled import add_crf_settings, add_training_data, read_labelled, read_layers, resources_of

EXAMPLES = """\
  bnner train --ner mine.conll --base default --output mine.bnner
  bnner train --pos pos.conllu --ner a.conll b.conll --map PERSON=PER --resources resources --output model.bnner
  bnner train --ner mine.conll --engine crf,maxent,svm,svm-backward --vote tag-f --output vote.bnner"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    usual = TrainingOptions()
    add_training_data(parser)
    parser.add_argument("--output", required=True, metavar="PATH", help="the model bundle to write")
    parser.add_argument(
        "--base",
        metavar="NAME|PATH",
        help="adapt this pipelined model to the files; without --pos, keep its POS tagger",
    )
    parser.add_argument(
        "--from-scratch", action="store_true", help="take only the base's resources and POS tagger, not its weights"
    )
    parser.add_argument(
        "--fully-labelled", action="store_true", help="with --base: a name that the files leave out is no entity"
    )
    shared.add_language(parser)
    shared.add_labels(parser)
    model = parser.add_argument_group("model")
    model.add_argument("--architecture", choices=ARCHITECTURES, default=usual.architecture, help="default: pipelined")
    model.add_argument(
        "--engine",
        dest="engines",
        type=lambda text: tuple(text.split(",")),
        default=usual.engines,
        metavar="NAME,...",
        help=f"{', '.join(ENGINES)}; several vote (default: crf)",
    )
    model.add_argument("--vote", choices=VOTES, default=usual.vote, help=f"default: {usual.vote}")
    model.add_argument(
        "--features", default=usual.features, metavar="NAME,...", help=f"{', '.join(FEATURE_SETS)}, or groups"
    )
    add_crf_settings(model)
    model.add_argument("--names-only", action="store_true", help="never tag a pronoun or common noun as a name")
    model.add_argument("--carry", action="store_true", help="let confident entities decide doubtful mentions")
    raw = parser.add_argument_group("self-training")
    raw.add_argument("--self-train", nargs="+", default=[], metavar="FILE", help="raw text to label and learn from")
    raw.add_argument("--dev", metavar="FILE", help="NER-labelled development data, which decides what is kept")


def run(arguments: argparse.Namespace) -> None:
    options = shared.options_from(arguments, TrainingOptions)
    groups_of(options.features)
    if not arguments.pos and not arguments.ner:
        raise UsageError("give --pos, --ner or both")
    if bool(arguments.self_train) != bool(arguments.dev) or (arguments.dev and not arguments.ner):
        raise UsageError("--self-train, --dev and --ner go together")
    if set(options.engines) - {"crf", "hmm"}:
        require_extra("train", "this engine")
    check_writable(arguments.output)
    base = _base(arguments) if arguments.base else None
    if base and not (options.adapts or options.from_scratch):
        warn("only a pipelined CRF starts from the base's weights; this model learns from the files alone")
    labels = shared.label_options(arguments)
    pos, ner = read_layers(arguments.pos, arguments.ner, labels, verbose=arguments.debug)
    resources = resources_of(arguments, base.resources if base else None)
    with progress_bar() as progress:
        model = train_model(pos, ner, resources, options, progress, base=base)
        if arguments.self_train:
            from bnner.training.self_training import raw_documents, self_train

            development = read_labelled(arguments.dev, ["ner"], labels, verbose=arguments.debug)
            documents = raw_documents(arguments.self_train, options.language)
            model = self_train(model, pos, ner, development, documents, options, progress, base)
    if omitted := model.training.get("omissions_filled"):
        warn(
            f"the files leave out {omitted:,} names that the base is sure of, so those were kept as names; "
            "if they are meant to be no entities, pass --fully-labelled"
        )
    data = bundle_bytes(model)
    write_whole(arguments.output, data)
    say(
        f"Wrote {arguments.output} ({len(data) / 1e6:.1f} MB): {len(model.pos_tags)} POS tags; "
        f"entity types: {', '.join(model.entity_types) or 'none'}."
    )


def _base(arguments: argparse.Namespace) -> Model:
    if arguments.resources:
        raise UsageError("--base brings its own resources, so it cannot go with --resources")
    model = open_bundle(arguments.base).model()
    if "joint" in model.stages or model.language != arguments.language:
        raise UsageError(f"--base needs a pipelined model for {arguments.language!r}, and {arguments.base} is not one")
    return model
