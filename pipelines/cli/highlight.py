"""Tagged sentences on a terminal."""

import re
from collections.abc import Iterable

from rich.console import Console
from rich.text import Text

from bnner.output.schema import SentenceRecord

_COLOURS = {"PER": "cyan", "LOC": "green", "ORG": "yellow"}
# The text must not be able to steer the terminal.
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def show_records(records: Iterable[SentenceRecord]) -> None:
    console = Console(soft_wrap=True)
    for record in records:
        text, line, at = _CONTROL.sub(" ", record["text"]), Text(), 0
        for entity in record["entities"]:
            notes = [entity["type"], *(str(entity[key]) for key in ("latin", "confidence") if key in entity)]
            if entity.get("full_name", entity["name"]) != entity["name"]:
                notes.append(f"= {_CONTROL.sub(' ', entity['full_name'])}")
            colour = _COLOURS.get(entity["type"], "magenta")
            line.append(text[at : entity["start"]])
            line.append(f"[{text[entity['start'] : entity['end']]}", f"bold {colour}")
            line.append(f" {' '.join(notes)}]", colour)
            at = entity["end"]
        console.print(line.append(text[at:]))
        tagged = (f"{token}/{tag}" for token, tag in zip(record["tokens"], record["pos"], strict=True))
        console.print(Text("  " + " ".join(tagged), "dim"))
        for each in record.get("quantities", ()):
            value = " ".join(filter(None, (each["type"], each["value"], each["unit"])))
            console.print(Text(f"  {text[each['start'] : each['end']]} = {value}", "magenta"))
