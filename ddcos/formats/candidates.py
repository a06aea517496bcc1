"""Tables of candidates as people save them: one a row, ω and then the phases."""

import csv
import io
import re
from typing import NamedTuple

import numpy as np

from . import functions
from .files import decode

_NUMBER = re.compile(r"[+-]?((\d+[.,]?\d*|[.,]\d+)([ed][+-]?\d+)?|nan|inf(inity)?)", re.I | re.A)
_STARTS_WITH_NUMBER = re.compile(rf"""[\s"',;|]*({_NUMBER.pattern})["']?([\s,;|]|$)""", re.I | re.A)
_COMMENT = re.compile(r"(?:^|\s)#(?:\s|$)")  # Without the space it may be a spreadsheet's #N/A.
_WORD = re.compile(r"""[^\s,;|"']+""")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_OMEGA = re.compile(r"(omega|ω|w)\b", re.I)
_PHASE = re.compile(r"(phi|phase|φ|ϕ)", re.I)
_PLAIN = str.maketrans({"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\u200b": None, "\x1a": None})


class Candidates(NamedTuple):
    """Batches of (omega, phi) in the file's order, and the lines of text that were passed over."""

    batches: list[tuple[np.ndarray, np.ndarray]]
    skipped: list[int]


def read(data: bytes, name: str) -> Candidates:
    """Return the candidates in a text table, a .npy file, or a file of functions."""
    if data.startswith(b"\x93NUMPY"):
        return Candidates([_from_npy(data, name)], [])
    text = decode(data, name)
    if re.match(r"\s*(\{|\[\s*[{\]])", text):
        return Candidates(
            [(np.array([f.omega]), f.phi[None]) for f in functions.parse(text, name)], []
        )
    return _from_text(text, name)


def _from_npy(data: bytes, name: str) -> tuple[np.ndarray, np.ndarray]:
    try:
        table = np.atleast_2d(np.load(io.BytesIO(data), allow_pickle=False))
    except Exception as error:  # NumPy's header parser raises all sorts.
        raise ValueError(f"{name} is not a readable .npy file: {error}") from None
    if table.ndim != 2 or table.shape[1] < 2 or table.dtype.kind not in "fiu":
        raise ValueError(
            f"{name} holds {table.dtype} of shape {table.shape}, not real rows of omega and phases"
        )
    return table[:, 0], table[:, 1:]


def _separator(line: str) -> str:
    """Return the separator of a line of numbers. Any other one wins over a comma."""
    bare = re.sub(r'"[^"]*"', "0", line).strip()
    for separator in ";|":
        if separator in bare:
            return separator
    if re.search(r"[^\s,] *\t\s*[^\s,]", bare):
        return "\t"
    return " " if re.search(r"[^\s,]\s+[^\s,]", bare) else ","


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        cells = line.split()
    else:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    cells = [cell.strip().strip("\"'").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _columns(header: list[str], width: int, where: str) -> list[int]:
    """Return the columns in the order ω, phases. A header that names ω may put it anywhere."""
    named = [i for i, cell in enumerate(header) if _OMEGA.match(cell)]
    phases = [i for i, cell in enumerate(header) if _PHASE.match(cell)]
    if len(header) != width:
        numbered = [cell for cell in header if re.search(r"\D\d+]?$", cell)]
        if named and len(numbered) == len(header) - 1 > 1:
            raise ValueError(f"{where}: the header has {len(header)} columns, the rows {width}")
        return list(range(width))
    first = named[0] if named else 0
    if phases and not named and 0 in phases:
        raise ValueError(f"{where}: no column is named omega, and the first is {header[0]!r}")
    others = [i for i in range(width) if i != first]
    for i in others:
        if i not in phases and (phases or first):
            raise ValueError(
                f"{where}: column {i + 1}, {header[i]!r}, is neither omega nor a phase"
            )
    return [first, *others]


def _not_a_number(cell: str, where: str) -> ValueError:
    return ValueError(f"{where}: {cell!r} is not a number" if cell else f"{where}: a cell is empty")


def _check_heading(line: str, cells: list[str], width: int, where: str) -> None:
    """Refuse to pass over a line that is more likely a row with a mistake in it."""
    words = _WORD.findall(line)
    numbers = sum(bool(_NUMBER.fullmatch(word)) for word in words)
    text = [cell for cell in cells if not _NUMBER.fullmatch(cell)]
    if not _OMEGA.match(words[0]) and (2 * numbers > len(words) or len(text) < len(cells) == width):
        raise _not_a_number(text[0] if text else line, where)


def _check_commas(rows: dict[int, list[str]], separator: str, name: str) -> None:
    """Refuse commas in numbers unless they are surely decimal ones."""
    cells = [(number, cell) for number, row in rows.items() for cell in row]
    commas = [(number, cell) for number, cell in cells if "," in cell]
    if not commas:
        return
    problem = None
    if any("." in cell for _, cell in cells):
        problem = "other numbers have decimal points"
    elif separator != ";" and all(_THOUSANDS.fullmatch(cell) for _, cell in commas):
        problem = "it may mark thousands"
    if problem:
        number, cell = commas[0]
        raise ValueError(
            f"{name}, line {number}: the comma in {cell!r} is ambiguous, as {problem}; "
            "use decimal points throughout"
        )


def _from_text(text: str, name: str) -> Candidates:
    lines, comments = {}, {}
    for number, line in enumerate(re.split(r"\r*\n|\r", text.translate(_PLAIN)), 1):
        row = _COMMENT.split(line, maxsplit=1)[0]
        if row.strip(" \t,;|\"'"):
            lines[number] = row
        elif row != line:
            comments[number] = _WORD.findall(line[len(row) :].replace("#", ""))
    numeric = [number for number, line in lines.items() if _STARTS_WITH_NUMBER.match(line)]
    if not numeric:
        where = f", line {max(lines)}" if lines else ""
        raise ValueError(f"{name}{where}: found no row that starts with a number, omega")
    separator = _separator(lines[numeric[len(numeric) // 2]])
    try:
        rows = {number: _cells(line, separator) for number, line in lines.items()}
    except csv.Error as error:
        raise ValueError(f"{name} is not a table: {error}") from None
    # A column that is empty throughout is a margin, or alignment by tabs.
    used = sorted({i for cells in rows.values() for i, cell in enumerate(cells) if cell})
    rows = {number: [cells[i] for i in used if i < len(cells)] for number, cells in rows.items()}

    def is_data(cells: list[str]) -> bool:
        return all(_NUMBER.fullmatch(cell) for cell in cells)

    first = next((number for number in numeric if is_data(rows[number])), numeric[0])
    width, columns = len(rows[first]), list(range(len(rows[first])))
    skipped = list(comments)
    for number, words in comments.items():  # numpy.savetxt writes its header as a comment.
        if number == first - 1 and all(any(map(x.match, words)) for x in (_OMEGA, _PHASE)):
            columns = _columns(words, width, f"{name}, line {number}")
    for number in [number for number in rows if number < first]:
        heading, where = rows.pop(number), f"{name}, line {number}"
        _check_heading(lines[number], heading, width, where)
        columns = _columns(heading, width, where)
        skipped.append(number)

    for number, cells in rows.items():
        where = f"{name}, line {number}"
        for cell in cells:
            if not _NUMBER.fullmatch(cell):
                raise _not_a_number(cell, where)
        if len(cells) != width:
            raise ValueError(f"{where} has {len(cells)} values, but line {first} has {width}")
    if width < 2:
        raise ValueError(f"{name}, line {first}: a row needs omega and at least one phase")
    if len(rows) > 1 and rows[first] == [str(i) for i in range(width)]:
        raise ValueError(
            f"{name}, line {first} may be a header of column numbers; remove it, or write 0.0 for 0"
        )
    _check_commas(rows, separator, name)
    to_float = str.maketrans(",dD", ".ee")
    table = np.array([[float(cell.translate(to_float)) for cell in row] for row in rows.values()])
    return Candidates([(table[:, columns[0]], table[:, columns[1:]])], sorted(skipped))
