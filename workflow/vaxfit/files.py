"""Reading text as people save it, and writing so that a crash leaves no half-written file."""

import codecs
import csv
import hashlib
import io
import json
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_FORMULA_STARTS = tuple("=+-@\t\r")
_encode = json.JSONEncoder(ensure_ascii=False).encode


def decode(raw: bytes) -> tuple[str, str]:
    """The text and its encoding, tried in a fixed order: detectors misread short files."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if raw.startswith(mark):
            return raw.decode(encoding, errors="replace").lstrip("\ufeff"), encoding
    head = raw[:2000]
    if head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
        return raw.decode(encoding, errors="replace"), encoding
    try:
        return raw.decode("utf-8"), "utf-8"
    except UnicodeDecodeError:
        return _decode_mixed(raw)


def _decode_mixed(raw: bytes) -> tuple[str, str]:
    """cp1252, unless it is UTF-8 with a few bytes pasted in from a cp1252 file."""
    text = raw.decode("utf-8", errors="surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    accented = len(text) - len(text.encode("ascii", errors="ignore")) - strays
    if accented <= strays:
        return raw.decode("cp1252", errors="replace"), "cp1252"

    def as_cp1252(stray: re.Match[str]) -> str:
        return stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")

    return _STRAY_BYTE.sub(as_cp1252, text), "utf-8"


@contextmanager
def atomic(path: Path, shared: bool = False) -> Iterator[Path]:
    """A scratch path that replaces `path` only when the block succeeds.

    Its name is fixed, so that what a killed job leaves is cleared by the next, unless other
    processes may be writing the `shared` file too.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".partial{os.getpid() if shared else ''}-{path.name}")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str, shared: bool = False) -> None:
    with atomic(path, shared) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def write_json(path: Path, content: Any) -> None:
    write_text(path, _indented(jsonable(content), "\n") + "\n")


def _indented(value: Any, margin: str) -> str:
    """A line for each key, but not for each number: `indent` is ten times slower for arrays."""
    inner = margin + " "
    if isinstance(value, dict) and value:
        lines = (f"{inner}{_encode(str(k))}: {_indented(x, inner)}" for k, x in value.items())
        return "{" + ",".join(lines) + margin + "}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[" + ",".join(inner + _indented(item, inner) for item in value) + margin + "]"
    return _encode(value)


def jsonable(content: Any) -> Any:
    """Plain JSON values. JSON has no infinity or NaN, so those become "inf" and null."""
    if content is None or type(content) in (str, int, bool):
        return content
    if hasattr(content, "to_json"):
        content = content.to_json()
    elif hasattr(content, "tolist"):
        if content.dtype.kind == "f" and abs(content).max(initial=0) < math.inf:
            return content.tolist()
        content = content.tolist()
    elif hasattr(content, "model_dump"):
        return content.model_dump(mode="json")
    elif is_dataclass(content):
        content = {field.name: getattr(content, field.name) for field in fields(content)}
    if isinstance(content, dict):
        return {key: jsonable(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [jsonable(item) for item in content]
    if isinstance(content, float) and not math.isfinite(content):
        return None if math.isnan(content) else str(content)
    return content


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    write_text(path, text.getvalue())


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        # A spreadsheet would run text that starts like a formula.
        return f"'{value}" if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    if value != value:
        return None
    # Several times quicker than `item`, for the commonest of numpy's scalars.
    if isinstance(value, float):
        return float(value)
    return value.item() if hasattr(value, "item") else value


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def file_hash(path: Path) -> str:
    with path.open("rb") as source:
        return hashlib.file_digest(source, "sha256").hexdigest()


def content_hash(*parts: Any) -> str:
    """A short digest of values that JSON can hold."""
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:20]
