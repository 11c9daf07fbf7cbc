"""Text files: their encoding, their separator and their records."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from outsample.errors import InputError
from outsample.reading import limits
from outsample.reading.cells import Kind, kind_of
from outsample.reading.numbers import is_number
from outsample.reading.source import DecimalMark, Source, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_ONE_COLUMN = "\x1f"  # a separator that no file has


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:1000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(content: bytes, source: Source) -> str:
    """The text, with plain line ends and no byte-order mark."""
    encoding = source.encoding or _marked_encoding(content)
    guess = None
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(
            f"--encoding {quoted(encoding)} is unknown. Examples: utf-8, cp1250, shift_jis."
        ) from None
    except UnicodeError as error:
        row = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if encoding:
            raise InputError(
                f"Row {row} of {source.name} is not valid {encoding}. Pass the right --encoding."
            ) from None
        # Code pages agree on digits and separators, so only names can come out wrong.
        text = content.decode("cp1252", errors="replace")
        guess = f"Row {row} is not UTF-8, so the file was read as Windows-1252."
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"{source.name} has a zero byte in row {row}, so it is damaged or not text. Save it "
            "again as CSV, TSV, xlsx or Parquet."
        )
    if re.match(r'\s*(\[\s*)?\{\s*"|\s*<(\?xml|!doctype|html)', text[:200], re.IGNORECASE):
        raise InputError(f"{source.name} holds JSON, XML or HTML. Save the table as CSV or xlsx.")
    if guess:
        source.notify(f"{guess} If names look wrong, pass --encoding.")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _reader(lines: Iterable[str], separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _cells(line: str, separator: str) -> list[str]:
    return [cell.strip() for cell in next(_reader([line[:2000]], separator), [])]


def _share_of_data(lines: Sequence[str], separator: str) -> float:
    kinds = [kind_of(cell) for line in lines for cell in _cells(line, separator)[:20] if cell]
    return sum(kind is not Kind.TEXT for kind in kinds) / max(len(kinds), 1)


def _is_one_column(lines: Sequence[str], separator: str, source: Source) -> bool:
    """Whether lines such as 1,5 or 1 234 are single numbers, though they have a separator."""
    whole = [kind_of(line.strip()) is not Kind.TEXT and line[0] != separator for line in lines]
    start = whole.index(True) if any(whole) else 0
    body = lines[start:]
    split = sum(
        separator in line
        for line, is_whole in zip(body, whole[start:], strict=True)
        if not is_whole
    )
    if split > len(body) / 5:
        return False
    if start:
        return separator == " " or len(_cells(lines[start - 1], separator)) == 1
    if source.decimal == DecimalMark.COMMA or not all(separator in line for line in body):
        return True
    firsts = [line.split(separator)[0] for line in body]
    if all(map(str.isdecimal, firsts)):
        counter = [int(first) for first in firsts]
        if counter == list(range(counter[0], counter[0] + len(counter))):
            return False
    raise InputError(
        f"{quoted(body[0])} in {source.name} could be one number or two. Add a header, or pass "
        f"--separator ';' for one and --separator '{separator}' for two."
    )


def _guess_separator(lines: Sequence[str], source: Source) -> str:
    filled = (line for line in lines if line.strip(" \t\n,;") and not line.startswith("# "))
    sample = list(islice(filled, 100))

    def splits(separator: str) -> bool:
        return 2 * sum(len(_cells(line, separator)) > 1 for line in sample) > len(sample)

    candidates = [separator for separator in "\t;|," if splits(separator)]
    if not candidates:
        sample = [line.strip() for line in sample]
        has_numbers = any(is_number(word) for line in sample for word in line.split()[1:3])
        candidates = [" "] if splits(" ") and has_numbers else [_ONE_COLUMN]
    best = candidates[0]
    if len(candidates) > 1:
        best = max(candidates, key=lambda separator: _share_of_data(sample, separator))
    return _ONE_COLUMN if best in ", " and _is_one_column(sample, best, source) else best


def _records(lines: list[str], separator: str, source: Source) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for record in reader:
            if reader.line_num > done + 1:  # an open quote would swallow the rows after it
                next(_reader(lines[done : reader.line_num], separator, strict=True))
            if separator == _ONE_COLUMN and lines[done] == '""\n':
                record = ["NA"]  # how pandas writes a missing value in a single column
            yield done + 1, [cell.strip() for cell in record]
            done = reader.line_num
    except csv.Error:
        raise InputError(
            f"Row {done + 1} of {source.name} has a quotation mark that is never closed, or a cell "
            f"of over {csv.field_size_limit():,} characters. Correct the row."
        ) from None


def split_text(text: str, source: Source) -> tuple[str, Iterator[tuple[int, list[str]]]]:
    """The separator, and each record with the number of the line that it starts on."""
    limits.check_size(source.name, rows=text.count("\n"))
    lines = ["\n" if line.startswith("```") else line + "\n" for line in text.split("\n")]
    separator = source.separator and _SEPARATOR_NAMES.get(source.separator, source.separator)
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        separator, lines[0] = separator or declared[1], "\n"
    separator = separator or _guess_separator(lines, source)
    if len(separator) != 1 or separator in '"\r\n':
        raise InputError(f"--separator takes one character, tab or space, not {quoted(separator)}.")
    if separator == " ":
        lines = [line.strip(" ") for line in lines]
    limits.check_size(source.name, cells=text.count(separator) // 10)  # most may be empty
    return separator, _records(lines, separator, source)
