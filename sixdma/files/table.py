"""Find the header and the rows of a table, whichever program saved it. It takes any columns."""

import csv
import io
import itertools
import math
import re
import reprlib
import textwrap
from collections.abc import Collection, Iterator

from sixdma.files.text import PLAIN, File, fault, plain_number
from sixdma.model.checks import InputError

DELIMITERS = ",;\t| "
COMMENTS = ("#", "%", "//")
HEADER_WITHIN = 1000  # lines
MAX_LINE = 2**20  # characters


def _column_name(cell: str) -> str:
    """A header in its plain form: " Zenith (deg)" is zenith_deg."""
    return re.sub(r"[\s_()\[\]#%/'\"-]+", "_", cell.translate(PLAIN).casefold()).strip("_")


def _split(line: str, delimiter: str) -> list[str]:
    """The cells of one line, or none if it is not well formed."""
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def numbers_in(cells: list[str]) -> int:
    """How many of the cells are numbers."""
    return sum(plain_number(cell) is not None for cell in cells)


def _no_header(file: File, top: list[str], needs: str) -> InputError:
    """An error that quotes the line above the first row of numbers, if there is one."""
    place, cause = 1, "there is no header" if "".join(top).strip() else "the file is empty"
    for number, line in enumerate(top, 1):
        least = {" ": max(2, len(line.split()) // 2 + 1)}  # a title may hold numbers too
        if any(numbers_in(_split(line, d)) >= least.get(d, 2) for d in DELIMITERS):
            break
        if any(map(str.isalpha, line)):
            found = textwrap.wrap(line.strip()[:1000], 200, max_lines=1)[0]
            place, cause = number, f"the header {found!r} does not name the columns"
    return fault(file, place, f"{cause}. {needs}".strip())


class Table:
    """A delimited table whose header has two or more `known` names. `needs` says which to use."""

    def __init__(self, file: File, text: str, known: Collection[str], needs: str = "") -> None:
        self.file, self.text = file, text
        self.line = 0  # of the row that is being read, for messages
        self.marks: dict[str, int] = {}  # the first line with a decimal point, and with a comma
        top = [line.rstrip("\r\n") for line in itertools.islice(self.lines(), HEADER_WITHIN)]

        # A title may mention columns too. The header is the best candidate above the first row.
        best, self.delimiter = (False, 0), ","
        for number, line in enumerate(top, 1):
            comment = line.lstrip().startswith(COMMENTS)
            if self.line and not comment and numbers_in(_split(line, self.delimiter)) >= 3:
                break
            for delimiter in reversed(DELIMITERS):
                cells = _split(line.lstrip("#%/ ") if comment else line, delimiter)
                names = [_column_name(cell) for cell in cells]
                hits = sum(name in known for name in names)
                # A comment, or a line that is split at spaces, is the less likely header.
                rank = (not comment and delimiter != " ", hits)
                if hits >= 2 and rank >= best:
                    best, self.line, self.delimiter, self.names = rank, number, delimiter, names
        if not self.line:
            raise _no_header(file, top, needs)
        self.header_line = self.line
        while not self.names[-1]:
            self.names.pop()
        for number, line in enumerate(top[: self.line - 1], 1):
            if not line.lstrip().startswith(COMMENTS) and self.is_row(line):
                raise fault(file, number, f"a row stands above the header, on line {self.line}.")

    def lines(self) -> Iterator[str]:
        """The lines, with their ends, of whichever kind."""
        for number, line in enumerate(io.StringIO(self.text, newline=""), 1):
            if len(line) > MAX_LINE:
                raise fault(self.file, number, f"the line is over {MAX_LINE:,} characters long.")
            yield line

    def is_row(self, line: str) -> bool:
        """Whether a line looks like data."""
        return numbers_in(_split(line, self.delimiter)) >= 4

    def fault(self, cause: str) -> InputError:
        """An error at the line that is being read."""
        return fault(self.file, self.line, cause)

    def rows(self) -> Iterator[list[str]]:
        """The cells of each row, one for each of `names`. Skips empty rows and comments."""
        below = itertools.islice(self.lines(), self.header_line, None)
        reader = csv.reader(below, delimiter=self.delimiter, skipinitialspace=True, strict=True)
        width = len(self.names)
        while True:
            self.line = self.header_line + reader.line_num + 1
            try:
                cells = next(reader)
            except StopIteration:
                return
            except csv.Error as error:
                raise self.fault(
                    f"a quote is not closed, or a cell is too long ({error})."
                ) from None
            joined = "".join(cells)
            if not joined.translate(PLAIN).strip():
                continue
            if cells[0].startswith(COMMENTS) and numbers_in(cells) < 2:
                continue
            if self.header_line + reader.line_num > self.line and any(
                self.is_row(line) for cell in cells for line in cell.splitlines()[1:]
            ):
                raise self.fault("a quote that opens here includes the rows below. Close it.")
            if len(cells) < width or "".join(cells[width:]).strip():
                commas = self.delimiter == "," and len(cells) > width
                advice = " With decimal commas, separate the cells by semicolons." if commas else ""
                raise self.fault(
                    f"the row has {len(cells)} cells, but the header has {width}.{advice}"
                )
            yield cells

    def number(self, name: str, cell: str) -> float:
        """The finite number in a cell of the present row."""
        text = plain_number(cell)
        value = math.nan if text is None else float(text.replace(",", "."))
        if text is None or not math.isfinite(value):
            what = f"{reprlib.repr(cell.strip())}, not a finite number" if cell.strip() else "empty"
            raise self.fault(f"{name} is {what}.")
        for mark in ".,":
            if mark in text:
                self.marks.setdefault(mark, self.line)
        if len(self.marks) > 1:
            raise self.fault(
                f"{name} is {text}, but line {self.marks['.']} has a decimal point and line "
                f"{self.marks[',']} a decimal comma. Use one of them, and no thousands separator."
            )
        return value
