"""Workbooks made from their XML, for what no spreadsheet program would write."""

import io
import zipfile

_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def zipped(members):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return saved.getvalue()


def xlsx(rows, strings=""):
    """`rows` are the `<row>`s of its sheet `t`, and `strings` the `<si>`s that its cells share."""
    rows = rows.encode() if isinstance(rows, str) else rows
    return zipped(
        {
            "_rels/.rels": (
                f'<Relationships><Relationship Id="r" Type="{_RELATIONS}/officeDocument" '
                'Target="xl/workbook.xml"/></Relationships>'
            ),
            "xl/workbook.xml": (
                f'<workbook xmlns:r="{_RELATIONS}"><sheets><sheet name="t" sheetId="1" r:id="s"/></sheets></workbook>'
            ),
            "xl/_rels/workbook.xml.rels": (
                f'<Relationships><Relationship Id="s" Type="{_RELATIONS}/worksheet" '
                'Target="worksheets/sheet1.xml"/></Relationships>'
            ),
            "xl/styles.xml": (
                '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="46"/></cellXfs></styleSheet>'
            ),
            "xl/sharedStrings.xml": f"<sst>{strings}</sst>",
            "xl/worksheets/sheet1.xml": b"<worksheet><sheetData>%b</sheetData></worksheet>" % rows,
        }
    )


def ods(rows):
    """`rows` are the `<table:table-row>`s of its sheet `t`."""
    table = f'<office:spreadsheet><table:table table:name="t">{rows}</table:table></office:spreadsheet>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{table}</office:document-content>",
        }
    )
