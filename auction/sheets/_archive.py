"""The XML parts of a workbook, parsed within fixed bounds on size and depth."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from xml.parsers import expat

from auction._input import MAX_FILE_BYTES, bad_file
from auction.errors import BadInput

Element = tuple[str, dict[str, str], str, str]
"""A tag, its attributes, its text and its parent's tag. An element comes after its children."""

_MAX_PARTS = 5_000
_MAX_ELEMENTS = 5_000_000
"""A little more than the cells of a sheet at the size limit need; far smaller elements would only waste time."""
_MAX_DEPTH = 64
_MAX_TAG_NAMES = 1_000
_CHUNK = 1 << 16
_LONGEST_ELEMENT = 1 << 20
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, LookupError, ValueError, RuntimeError, OSError)


class Archive:
    def __init__(self, data: bytes, source: str) -> None:
        self._source = source
        self._elements = 0
        # Counted in the bytes, because opening an archive builds its whole directory in memory.
        if data.count(b"PK\x01\x02") > _MAX_PARTS:
            raise bad_file(source, f"the workbook has more than {_MAX_PARTS:,} parts")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE:
            raise self.damaged() from None
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in self._zip.infolist()}
        # Only for these methods does zipfile bound what it unpacks, should a part's stated size be false.
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in self._parts.values()):
            raise self.damaged()
        if (size := sum(part.file_size for part in self._parts.values())) > MAX_FILE_BYTES:
            limit = MAX_FILE_BYTES // 10**6
            raise bad_file(source, f"the workbook unpacks to {size:,} bytes, above the limit of {limit} MB")

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def damaged(self) -> BadInput:
        return bad_file(self._source, "the workbook is damaged or incomplete; save it again as .xlsx or CSV")

    def elements(self, name: str) -> Iterator[Element]:
        done: list[Element] = []
        parser = _parser(done)
        try:
            with self._zip.open(self._parts[name.lower()]) as part:
                xml = part.read(MAX_FILE_BYTES)
            self._elements += xml.count(b"<") - xml.count(b"</")
            if self._elements > _MAX_ELEMENTS:
                raise bad_file(self._source, "the workbook has too many cells; save the bids as CSV")
            waiting = 0
            for start in range(0, len(xml), _CHUNK):
                parser.Parse(xml[start : start + _CHUNK])
                waiting = 0 if done else waiting + _CHUNK
                if waiting > _LONGEST_ELEMENT:
                    raise self.damaged()
                yield from done
                done.clear()
            parser.Parse(b"", True)
        except _DAMAGE:
            raise self.damaged() from None
        yield from done


class _LocalNames(dict[str, str]):
    def __missing__(self, name: str) -> str:
        if len(self) > _MAX_TAG_NAMES:
            raise ValueError("too many kinds of tag")
        return self.setdefault(name, name.rpartition(":")[2])


def _parser(done: list[Element]) -> expat.XMLParserType:
    open_tags: list[tuple[str, dict[str, str]]] = [("", {})]
    text: list[str] = []
    local = _LocalNames()

    def start(name: str, attributes: dict[str, str]) -> None:
        if len(open_tags) > _MAX_DEPTH:
            raise ValueError("nested too deeply")
        open_tags.append((local[name], attributes))
        text.clear()

    def end(_name: str) -> None:
        tag, attributes = open_tags.pop()
        done.append((tag, attributes, "".join(text), open_tags[-1][0]))
        text.clear()

    def refuse_entities(*_declaration: object) -> None:
        raise ValueError("a document type could declare entities that expand without bound")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text.append
    parser.StartDoctypeDeclHandler = refuse_entities
    return parser
