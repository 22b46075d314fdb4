"""Writes CSV and JSON files and folders with odd but common traits, from a seed, and reads them as a user would."""

import bz2
import gzip
import io
import json
import lzma
import os
import random
import zipfile
import zlib

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

NAMES = ["id", "city", "note"]
WORDS = ["Oslo", "Lima", "Pune", "São Paulo", "Köln", "Rome"]


def zipped(data):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("rows", data)
    return buffer.getvalue()


PACKINGS = {
    "gzip": (".gz", gzip.compress),
    "bzip2": (".bz2", bz2.compress),
    "xz": (".xz", lzma.compress),
    "zip": (".zip", zipped),
    "deflate": (".deflate", zlib.compress),
    "gzip without its extension": ("", gzip.compress),
    "plain text named gz": (".gz", bytes),
}
CELLS = {
    "a backslash before the closing quote": "C:\\my, data\\",
    "two backslashes in quotes": "\\\\server, share",
    "a Windows path": "C:\\data\\new",
    "a quote": 'a "b" c',
    "a line break": "two\nlines",
    "a delimiter": "a,b;c||d",
    "a hash": "#1",
}
TEXT = [
    "CRLF",
    "a byte order mark",
    "no last line break",
    "blank lines",
    "Windows-1252",
    "UTF-16",
    "a stray byte",
    "a hidden name",
    *PACKINGS,
]
CSV = [
    *TEXT,
    *CELLS,
    "CR",
    "semicolons",
    "a long delimiter",
    "all quoted",
    "backslash escapes",
    "escapes without quotes",
    "a trailing delimiter",
    "a trailing delimiter on one row",
    "row names",
    "a long first row",
    "a long later row",
    "a short row",
    "a repeated header",
    "a space before a quote",
    "a space after a quote",
    "an unclosed quote",
    "an inch sign",
    "a title",
    "Ctrl+Z",
    "empty text beside a null",
]
JSON = [
    *TEXT,
    "an array",
    "a shared line",
    "one line",
    "indented",
    "a cut line",
    "a repeated key",
    "a raw tab",
    "braces in text",
]
LAYOUTS = {
    "flat": ["a", "b"],
    "a plain subfolder": ["a", "late/b"],
    "only subfolders": ["one/a", "two/b"],
    "keys": ["k=1/a", "k=2/b"],
    "keys below a subfolder": ["t/k=1/a", "t/k=2/b"],
    "keys below two subfolders": ["t/k=1/a", "u/k=2/b"],
    "a file beside keys": ["a", "k=1/b"],
    "a subfolder beside keys": ["k=1/a", "late/b"],
    "a subfolder below a key": ["k=1/sub/a", "k=2/b"],
    "keys of two depths": ["k=1/a", "k=2/j=3/b"],
    "keys with an underscore": ["_k=1/a", "_k=2/b"],
}
FOLDER = [
    *LAYOUTS,
    "a README",
    "a README in a subfolder",
    "an empty file",
    "markers",
    "a streaming log",
    "a stored key",
    "two encodings",
]
TRAITS = {"csv": CSV, "json": JSON, "parquet folder": FOLDER, "csv folder": FOLDER, "json folder": FOLDER}


# Traits that went wrong only together.
TOGETHER = [
    "csv: a title, deflate",
    "csv: a title, CR",
    "csv: row names, a space after a quote",
    "json: one line, a stray byte",
    "csv: a long delimiter, all quoted, a short row",
    "csv: a title, a stray byte",
    "csv: blank lines, a space after a quote",
    "csv: Windows-1252, gzip without its extension",
    "json: an array, a raw tab",
    "parquet folder: keys with an underscore, a README",
]


def fixed_cases():
    return [f"{kind}: {trait}" for kind in ("csv", "json", "parquet folder") for trait in TRAITS[kind]] + TOGETHER


def csv_lines(rows, traits):
    delimiter = ";" if "semicolons" in traits else "||" if "a long delimiter" in traits else ","
    for place, trait in enumerate(each for each in traits if each in CELLS):
        rows[place + 1][1] = CELLS[trait]
    if "backslash escapes" in traits:
        rows[0][1], rows[4][1] = 'say "hi", Ann', 'the "Ritz"'
    if "escapes without quotes" in traits:
        rows[0][1], rows[4][1] = f"Lee{delimiter[0]} Bo", f"Day{delimiter[0]} Di"

    def field(value):
        text = str(value)
        if "escapes without quotes" in traits:
            return "".join("\\" + each if each in delimiter[0] + '\\"\n' else each for each in text)
        if "all quoted" not in traits and not any(each in text for each in delimiter + '"\n'):
            return text
        if "backslash escapes" in traits:
            return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
        return '"' + text.replace('"', '""') + '"'

    table = [[field(value) for value in row] for row in [NAMES, *rows]]
    for trait, text in {
        "a space before a quote": ' "Rio"',
        "a space after a quote": '"Rio" ',
        "an unclosed quote": '"Rio',
        "an inch sign": '5" disk',
    }.items():
        if trait in traits:
            table[4][2] = text
    if "empty text beside a null" in traits:
        table[2][2], table[3][2] = '""', ""
    for place, row in enumerate(table[1:]):
        row[:0] = [f"row{place}"] * ("row names" in traits)
        row += [""] * ("a trailing delimiter" in traits)
    table[1] += ["extra"] * ("a long first row" in traits)
    table[3] += ["extra"] * ("a long later row" in traits) + [""] * ("a trailing delimiter on one row" in traits)
    if "a short row" in traits:
        del table[5][2:]
    table[4:4] = [table[0]] * ("a repeated header" in traits)
    title = ["Sales of the year", ""] * ("a title" in traits)
    return title + [delimiter.join(row) for row in table] + ["\x1a"] * ("Ctrl+Z" in traits)


def json_lines(rows, traits):
    if "braces in text" in traits:
        rows[0][1] = 'a"} {"b'
    indent = 1 if "indented" in traits else None
    lines = [json.dumps(dict(zip(NAMES, row, strict=True)), ensure_ascii=False, indent=indent) for row in rows]
    if "a repeated key" in traits:
        lines[1] = '{"city": "Bonn", ' + lines[1][1:]
    if "a raw tab" in traits:
        lines[2] = lines[2].replace("note ", "note\t")
    if "an array" in traits:
        return ["[", ",\n".join(lines), "]"]
    if "a shared line" in traits:
        lines[1:3] = [lines[1] + lines[2]]
    if "one line" in traits:
        lines = [" ".join(lines)]
    return lines + ['{"id": 9, "ci'] * ("a cut line" in traits)


def write(path, data):
    os.makedirs(os.path.dirname(path), exist_ok=True)
    with open(path, "wb") as file:
        file.write(data)
    return path


def write_text(path, lines, traits):
    lines[3:3] = ["", "  "] * ("blank lines" in traits)
    ending = "\r\n" if "CRLF" in traits else "\r" if "CR" in traits else "\n"
    text = ending.join(lines) + ending * ("no last line break" not in traits and "a cut line" not in traits)
    encodings = {"Windows-1252": "cp1252", "UTF-16": "utf-16", "a byte order mark": "utf-8-sig"}
    data = text.encode(next((encodings[each] for each in traits if each in encodings), "utf-8"))
    if "a stray byte" in traits:
        data = data.replace(b"note ", b"not\xe9 ", 1)
    extension, pack = next((PACKINGS[each] for each in traits if each in PACKINGS), ("", bytes))
    return write(path + extension, pack(data))


def write_rows(path, rows, kind, traits):
    if kind == "parquet":
        buffer = io.BytesIO()
        pq.write_table(pa.Table.from_pylist([dict(zip(NAMES, row, strict=True)) for row in rows]), buffer)
        return write(f"{path}.parquet", buffer.getvalue())
    return write_text(f"{path}.{kind}", (csv_lines if kind == "csv" else json_lines)(rows, traits), traits)


def write_folder(folder, rows, kind, traits):
    names = next((LAYOUTS[each] for each in traits if each in LAYOUTS), LAYOUTS["flat"])
    if "a stored key" in traits:
        names = ["id=1/a", "id=2/b"]
        rows = [[place % 2 + 1, *row[1:]] for place, row in enumerate(rows)]
    own = [[], ["Windows-1252"] * ("two encodings" in traits)]
    parts = [write_rows(f"{folder}/{name}", rows[place::2], kind, own[place]) for place, name in enumerate(names)]
    beside = os.path.dirname(parts[-1])
    extras = {
        "a README": {f"{beside}/README.md": b"Sales\nOne file for each day.\n"},
        "a README in a subfolder": {f"{folder}/docs/README.md": b"Sales\nOne file for each day.\n"},
        "an empty file": {f"{beside}/z.{kind}": b""},
        "markers": {f"{folder}/_SUCCESS": b"", f"{beside}/.b.crc": b"crc", f"{folder}/_temporary/0/x": b"x"},
    }
    for trait in traits:
        for path, data in extras.get(trait, {}).items():
            write(path, data)
    if "a streaming log" in traits:
        write_rows(f"{beside}/retry", rows[:3], kind, [])
        for batch, part in enumerate(parts):
            entry = {"path": f"file://{part}", "size": os.path.getsize(part), "isDir": False, "action": "add"}
            entry |= {"modificationTime": 1, "blockReplication": 1, "blockSize": 2**25}
            write(f"{folder}/_spark_metadata/{batch}", f"v1\n{json.dumps(entry)}".encode())
    return folder


def make(folder, name):
    """A name is one of `fixed_cases()`, or else a seed. Gives the path and what was chosen."""
    chance = random.Random(name)
    kind, _, trait = name.partition(": ")
    traits = trait.split(", ")
    if kind not in TRAITS:
        kind = chance.choice(["csv", "csv", *TRAITS])
        traits = chance.sample(TRAITS[kind], chance.randint(2, 3))
    rows = [[place + 1, word, f"note {chance.choice(WORDS)}"] for place, word in enumerate(chance.sample(WORDS, 6))]
    writer = write_folder if kind.endswith("folder") else write_rows
    return writer(
        f"{folder}/{'_' * ('a hidden name' in traits)}rows", rows, kind.split()[0], traits
    ), f"{kind}: {', '.join(traits)}"


def text_of(value):
    if pd.isna(value):
        return None
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def read(code, variable, keeps_index, spark):
    """The rows of the frame that some code makes, each as a dict of text, or the error that it raises."""
    scope = {"spark": spark, "pd": pd}
    try:
        exec(code, scope)
        frame = scope[variable]
        if keeps_index and isinstance(frame, pd.DataFrame) and not isinstance(frame.index, pd.RangeIndex):
            frame = frame.reset_index()
        rows = frame.astype(object).values if isinstance(frame, pd.DataFrame) else frame.collect()
        return {"rows": [dict(zip(map(str, frame.columns), map(text_of, row), strict=True)) for row in rows]}
    except Exception as error:
        return {"error": str(getattr(error, "java_exception", error))[:200]}
