"""A name is never a spreadsheet's formula, or markup."""

import csv
import io

import pytest

import lowfreq_coint as lc


def summary(data, name):
    return lc.FMOLS(data["y"].rename(f"{name}y"), -data["x"].rename(name)).fit().summary()


@pytest.mark.parametrize("name", ["=1+1", "+x", "-1+x", "@SUM(A1)", "\t=x", "a,=b"])
def test_no_cell_is_a_formula(name, data):
    report = summary(data, name)
    for text in (report.as_csv(), "\n".join(table.as_csv() for table in report.tables)):
        cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
        assert name in [cell.removeprefix("'") for cell in cells]
        signed = [cell for cell in cells if cell.strip().startswith(tuple("=+-@"))]
        assert signed and all(float(cell) < 0 for cell in signed)


def test_each_table_escapes_its_html_and_keeps_its_data(data):
    for table in summary(data, "<b>&").tables:
        for html in (table.as_html(), table._repr_html_()):
            assert "<b>" not in html and "&lt;b&gt;&amp;" in html
        assert "<b>&" in table.as_text()
