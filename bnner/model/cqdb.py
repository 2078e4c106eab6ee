"""CQDB, the table of numbered strings inside a CRFsuite file."""

import struct
from collections.abc import Sequence

import numpy as np

# Magic, size, flags, byte-order mark, the number of strings, and where their offsets are.
_HEADER = struct.Struct("<4s5I")
_BYTE_ORDER, _TABLES = 0x62445371, 256
_PAIR = struct.Struct("<II")
_MASK = 0xFFFFFFFF


def read_strings(data: bytes, base: int, count: int) -> list[str]:
    """Each offset leads to a number, a length, and a string that ends in NUL."""
    at_offsets = _HEADER.unpack_from(data, base)[-1]
    starts = np.frombuffer(data, "<u4", count, base + at_offsets).astype(np.int64) + base + _PAIR.size
    return [data[start : data.index(0, start)].decode() for start in starts.tolist()]


def strings_chunk(strings: Sequence[str]) -> bytes:
    data = bytearray(_HEADER.size + _TABLES * _PAIR.size)
    offsets = []
    tables: list[list[tuple[int, int]]] = [[] for _ in range(_TABLES)]
    for number, string in enumerate(strings):
        key = string.encode() + b"\0"
        code = _hash(key)
        tables[code % _TABLES].append((code, len(data)))
        offsets.append(len(data))
        data += _PAIR.pack(number, len(key)) + key
    for number, entries in enumerate(tables):
        _PAIR.pack_into(data, _HEADER.size + number * _PAIR.size, len(data) if entries else 0, 2 * len(entries))
        data += _hash_table(entries)
    at_offsets = len(data)
    data += np.array(offsets, "<u4").tobytes()
    _HEADER.pack_into(data, 0, b"CQDB", len(data), 0, _BYTE_ORDER, len(strings), at_offsets)
    return bytes(data)


def _hash_table(entries: Sequence[tuple[int, int]]) -> bytes:
    """Half full, with linear probing."""
    empty = (0, 0)
    slots = [empty] * (2 * len(entries))
    for code, offset in entries:
        slot = code // _TABLES % len(slots)
        while slots[slot] != empty:
            slot = (slot + 1) % len(slots)
        slots[slot] = code, offset
    return np.array(slots, "<u4").tobytes()


def _rotated(word: int, bits: int) -> int:
    return (word << bits | word >> (32 - bits)) & _MASK


def _hash(key: bytes) -> int:
    """Bob Jenkins's lookup3, with the seed 0."""
    a = b = c = 0xDEADBEEF + len(key)
    for number, (first, second, third) in enumerate(struct.iter_unpack("<3I", key + bytes(-len(key) % 12))):
        for bits in (4, 6, 8, 16, 19, 4) if number else ():
            a, b, c = b, (c + b) & _MASK, ((a - c) & _MASK) ^ _rotated(c, bits)
        a, b, c = (a + first) & _MASK, (b + second) & _MASK, (c + third) & _MASK
    for bits in (14, 11, 25, 16, 4, 14, 24):
        a, b, c = b, ((c ^ b) - _rotated(b, bits)) & _MASK, a
    return b
