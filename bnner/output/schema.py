"""The one declaration of the sentence record, as an Avro schema.

The writers of JSONL, Avro and dicts take their fields, types and order from it. To add an optional field, declare it
here and give its values in tagging/optional_fields.py.
"""

from typing import Any

from bnner.tag_options import TagOptions

SentenceRecord = dict[str, Any]


def _field(name: str, kind: Any, doc: str) -> dict[str, Any]:
    return {"name": name, "type": kind, "doc": doc}


def _array(items: Any) -> dict[str, Any]:
    return {"type": "array", "items": items}


def _mention(name: str, *extra: dict[str, Any]) -> dict[str, Any]:
    fields = [
        _field("text", "string", "The mention as written."),
        _field("type", "string", "Its entity type."),
        _field("start", "int", "Where it starts in the sentence's text."),
        _field("end", "int", "Where it ends, exclusive."),
        _field("name", "string", "The mention normalised, without its case ending."),
    ]
    return {"type": "record", "name": name, "fields": [*fields, *extra]}


def _quantity() -> dict[str, Any]:
    fields = [
        _field("text", "string", "The quantity as written."),
        _field("type", "string", "DATE, TIME, MONEY, PERCENT, MEASURE or NUMBER."),
        _field("start", "int", "Where it starts in the sentence's text."),
        _field("end", "int", "Where it ends, exclusive."),
        _field("value", "string", "A plain decimal number, an ISO date that may be partial, or HH:MM."),
        _field("unit", ["null", "string"], "The currency, measure or calendar, where there is one."),
    ]
    return {"type": "record", "name": "Quantity", "fields": fields}


def sentence_schema(options: TagOptions) -> dict[str, Any]:
    """A field that an option adds is in the schema only when the option is on."""
    extra = []
    if options.wants_confidence:
        extra.append(_field("confidence", "double", "The probability that span and type are right."))
    if options.transliterate:
        extra.append(_field("latin", "string", "The name in Latin letters."))
    if options.full_names:
        extra.append(_field("full_name", "string", "The fullest name of the same entity in the document."))
    fields = [
        _field("doc_id", "string", "The input's own id or URL, else its file and position."),
        _field("index", "int", "The sentence's number in its document, from 0."),
        _field("start", "int", "The sentence's offset in the document's text, in code points."),
        _field("text", "string", "The sentence exactly as it stood in the input."),
        _field("tokens", _array("string"), "Each token as written."),
        _field("offsets", _array("int"), "Where each token starts in text, in code points."),
        _field("pos", _array("string"), "One part-of-speech tag for each token."),
        _field("ner", _array("string"), "One IOB2 entity tag for each token."),
        _field("entities", _array(_mention("Entity", *extra)), "The entities, left to right."),
        _field("meta", {"type": "map", "values": "string"}, "The document's fields that were kept."),
    ]
    if options.nested:
        fields.append(_field("nested", _array(_mention("NestedEntity")), "Entities inside other entities."))
    if options.quantities:
        fields.append(_field("quantities", _array(_quantity()), "Dates, times, amounts and numbers, left to right."))
    return {"type": "record", "name": "Sentence", "namespace": "bnner", "fields": fields}


def sentence_fields(options: TagOptions) -> list[str]:
    return [field["name"] for field in sentence_schema(options)["fields"]]


def entity_fields(options: TagOptions) -> list[str]:
    (entities,) = (field for field in sentence_schema(options)["fields"] if field["name"] == "entities")
    return [field["name"] for field in entities["type"]["items"]["fields"]]
