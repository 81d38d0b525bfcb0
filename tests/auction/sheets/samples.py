"""One small award, and workbooks spelt out part by part so that a test can say exactly what a cell holds."""

import io
import zipfile

import pytest

from auction.award_file import parse_award
from auction.errors import BadInput
from auction.sheets import read_bids

AWARD = parse_award('category = [{id = "A", supply = 4}, {id = "700", supply = 4}, {id = "2.60", supply = 4}]')
HEADER = "bidder,amount,A,700,2.60\n"
BIDS = [("Bidder A", (2, 0, 1), 1_250_000), ("Télécom, B", (0, 3, 0), 20_000)]


def read(content, award=AWARD, **options):
    data = content.encode() if isinstance(content, str) else content
    return [bid[1:] for bid in read_bids(data, "f", award, **options)]


def faults(content, award=AWARD, **options):
    with pytest.raises(BadInput) as refusal:
        read(content, award, **options)
    return [str(fault) for fault in refusal.value.faults]


def text_cell(text):
    return f'<c t="inlineStr"><is><t>{text}</t></is></c>'


def workbook(sheet, *, strings="", formats=(), prolog=""):
    """`sheet` is the XML of the rows below the header. Style n has the nth of `formats`, counting from 1."""
    header = "".join(map(text_cell, HEADER.strip().split(",")))
    kinds = {"worksheet": "sheet", "sharedStrings": "strings", "styles": "styles"}
    links = "".join(f'<Relationship Id="{name}" Type="x/{kind}" Target="{name}.xml"/>' for kind, name in kinds.items())
    codes = "".join(f"<numFmt numFmtId='{200 + n}' formatCode='{code}'/>" for n, code in enumerate(formats))
    styles = "".join(f'<xf numFmtId="{200 + n}"/>' for n in range(len(formats)))
    return archive(
        {
            "_rels/.rels": '<R><Relationship Id="1" Type="x/officeDocument" Target="/xl/book.xml"/></R>',
            "xl/_rels/book.xml.rels": f"<R>{links}</R>",
            "xl/book.xml": '<workbook><sheets><sheet name="Bids" r:id="sheet"/></sheets></workbook>',
            "xl/sheet.xml": f"{prolog}<worksheet><sheetData><row>{header}</row>{sheet}</sheetData></worksheet>",
            "xl/strings.xml": f"<sst>{strings}</sst>",
            "xl/styles.xml": f"<styleSheet><numFmts>{codes}</numFmts><cellXfs><xf/>{styles}</cellXfs></styleSheet>",
        }
    )


def archive(parts, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method, compresslevel=1) as packed:
        for name, content in parts.items():
            packed.writestr(name, content)
    return file.getvalue()
