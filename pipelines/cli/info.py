"""`bnner info`."""

import argparse
import json
import os
from typing import Any

from bnner.model.bundle import Bundle, open_bundle
from bnner.model.shipped import is_shipped

from . import arguments as shared
from .summary import describe_contents, describe_troubles

TAKES_BEAM_OPTIONS = True
EXAMPLES = """\
  bnner info
  bnner info mine.bnner --json
  bnner info tagged"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("target", nargs="?", default="default", metavar="MODEL|DIR", help="default: the default model")
    parser.add_argument("--json", action="store_true", help="print all that is recorded, as JSON")


def run(arguments: argparse.Namespace) -> None:
    target = arguments.target
    if is_shipped(target) or not ("://" in target or os.path.isdir(target)):
        details, text = _model(open_bundle(target))
    else:
        shared.beam_options(arguments)
        details, text = _stored(target)
    print(json.dumps(details, ensure_ascii=False, indent=2) if arguments.json else text)


def _stored(target: str) -> tuple[Any, str]:
    from ..induce.job import read_description
    from ..report import open_tagged
    from ..storage import files

    path = files.absolute(target)
    if target.endswith(".bnner") and not os.path.isdir(target):
        return _model(Bundle(files.read_bytes(path), target))
    if resources := read_description(path):
        made_from: dict[str, str] = {
            part: ", ".join(resources[part]["files"][:5]) for part in ("corpus", "wikipedia") if part in resources
        }
        return resources, _lines({"resources": resources["status"], "language": resources["language"], **made_from})
    _, manifest = open_tagged(target)
    facts = {
        "status": manifest.status,
        "latest run": f"{manifest.run['started']} on {manifest.run['runner']}",
        "model": f"{manifest.model['name']} ({manifest.model['sha256'][:12]})",
        "format": manifest.settings["format"],
        "inputs": f"{len(manifest.inputs):,} file(s)",
    }
    return manifest.to_dict(), "\n".join([_lines(facts), describe_contents(manifest), *describe_troubles(manifest)])


def _model(bundle: Bundle) -> tuple[Any, str]:
    from bnner import native

    bundle.verify()
    details = bundle.description
    corpora = [each for layer in ("pos", "ner") for each in details["training"].get(layer, ())]
    facts = {
        "language": details["language"],
        "stages": ", ".join(f"{name} ({stage['engine']})" for name, stage in details["stages"].items()),
        "POS tags": " ".join(details["pos_tags"]) or "none",
        "entity types": " ".join(details["entity_types"]) or "none",
        "trained on": ", ".join(f"{each['name']} ({each['tokens']:,} tokens)" for each in corpora),
        "format": f"version {details['format_version']}, by bnner {details['bnner_version']}",
        "sha256": bundle.sha256,
        "decoder": "compiled" if native.AVAILABLE else "CRFsuite (the extension is missing)",
    }
    return details | {"bundle_sha256": bundle.sha256}, _lines(facts)


def _lines(facts: dict[str, str]) -> str:
    return "\n".join(f"{name + ':':<14}{value}" for name, value in facts.items())
