"""Rewrites the benchmark's document, which has a row on each line, in layouts that other programs use."""

import re
import shutil

COLUMN = re.compile(r"<(l_\w+)>([^<]*)</\1>")


def rewrite_lines(document, new_document, rewrite):
    with document.open(encoding="utf-8") as lines, new_document.open("w", encoding="utf-8", newline="\r\n") as out:
        out.write('<?xml version="1.0" standalone="yes"?>\n<!-- The benchmark table -->\n')
        out.writelines(rewrite(line) if line.startswith("<row>") else line for line in lines)


def indent(document, xsd, new_document, new_xsd):
    """Each column has a line of its own, as .NET's DataSet writes it."""
    rewrite_lines(document, new_document, lambda row: "  " + row.replace("<l_", "\n    <l_").replace("</row>", "\n  </row>"))
    shutil.copy(xsd, new_xsd)


def as_attributes(document, xsd, new_document, new_xsd):
    """Each column is an attribute, as SQL Server's FOR XML RAW writes it."""
    def rewrite(row):
        columns = COLUMN.findall(row.replace('"', "&quot;"))
        return "  <row" + "".join(f' {name}="{value}"' for name, value in columns) + " />\n"

    def as_declarations(sequence):
        return sequence[1].replace("xs:element", "xs:attribute").replace(' minOccurs="0"', "")

    rewrite_lines(document, new_document, rewrite)
    new_xsd.write_text(re.sub(r'<xs:sequence>(\s*<xs:element name="l_.*?)</xs:sequence>', as_declarations, xsd.read_text(),
                              flags=re.DOTALL))
