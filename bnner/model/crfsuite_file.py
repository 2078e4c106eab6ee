"""CRFsuite's model file. Its own interface can only dump weights as rounded text, and cannot set them."""

import struct

import numpy as np

from bnner.arrays import Ints, bounds_of
from bnner.model.cqdb import read_strings, strings_chunk
from bnner.model.weights import Weights

# Magic, size, kind, version; the numbers of weights, labels and features; where each of the five chunks starts.
_HEADER = struct.Struct("<4sI4s9I")
_MAGIC, _KIND, _VERSION = b"lCRF", b"FOMC", 100
# A chunk's name, its size, and the number of its items.
_CHUNK = struct.Struct("<4sII")
_WEIGHT = np.dtype([("kind", "<u4"), ("source", "<u4"), ("label", "<u4"), ("weight", "<f8")])
_STATE, _TRANSITION = 0, 1


def read_crfsuite(data: bytes) -> Weights:
    """Raises ValueError if the file is not whole."""
    try:
        magic, size, kind, _, _, labels, features, at_weights, at_labels, at_features, _, _ = _HEADER.unpack_from(data)
        if (magic, size, kind) != (_MAGIC, len(data), _KIND) or not labels:
            raise ValueError("it is not a whole CRFsuite model")
        table = np.frombuffer(data, _WEIGHT, _CHUNK.unpack_from(data, at_weights)[2], at_weights + _CHUNK.size)
        label_names, feature_names = read_strings(data, at_labels, labels), read_strings(data, at_features, features)
    except (struct.error, IndexError) as error:
        raise ValueError("the CRFsuite model is cut short") from error
    state, moves = table[table["kind"] == _STATE], table[table["kind"] != _STATE]
    if (table["label"] >= labels).any() or (state["source"] >= features).any() or (moves["source"] >= labels).any():
        raise ValueError("a CRFsuite weight belongs to nothing")
    transitions = np.zeros((labels, labels), np.float32)
    transitions[moves["source"], moves["label"]] = moves["weight"]
    source, label = (state[column].astype(np.int32) for column in ("source", "label"))
    return Weights(label_names, feature_names, source, label, state["weight"].astype(np.float32), transitions)


def crfsuite_bytes(weights: Weights) -> bytes:
    labels, order = len(weights.labels), np.argsort(weights.feature, kind="stable")
    state, moves = np.zeros(len(order), _WEIGHT), np.zeros(labels * labels, _WEIGHT)
    state["source"], state["label"], state["weight"] = (
        weights.feature[order],
        weights.label[order],
        weights.weight[order],
    )
    moves["kind"], moves["weight"] = _TRANSITION, weights.transitions.ravel()
    moves["source"], moves["label"] = np.divmod(np.arange(len(moves)), labels)
    table = state.tobytes() + moves.tobytes()

    data, places = bytearray(_HEADER.size), []
    for chunk in (
        _CHUNK.pack(b"FEAT", _CHUNK.size + len(table), len(state) + len(moves)) + table,
        strings_chunk(weights.labels),
        strings_chunk(weights.features),
    ):
        places.append(len(data))
        data += chunk + bytes(-len(chunk) % 4)
    for name, counts, first in (
        (b"LFRF", np.full(labels, labels, np.int32), len(state)),
        (b"AFRF", np.bincount(weights.feature, minlength=len(weights.features)).astype(np.int32), 0),
    ):
        places.append(len(data))
        data += _references(name, counts, first, len(data))
    _HEADER.pack_into(data, 0, _MAGIC, len(data), _KIND, _VERSION, 0, labels, len(weights.features), *places)
    return bytes(data)


def _references(name: bytes, counts: Ints, first: int, place: int) -> bytes:
    """Where each owner's list is in the file; then the lists, each a count and the numbers of so many weights."""
    bounds = bounds_of(counts)
    lists = np.insert(first + np.arange(bounds[-1]), bounds[:-1], counts)
    offsets = place + _CHUNK.size + 4 * (len(counts) + bounds[:-1] + np.arange(len(counts)))
    body: bytes = np.concatenate([offsets, lists]).astype("<u4").tobytes()
    return _CHUNK.pack(name, _CHUNK.size + len(body), len(counts)) + body
