"""A name is never a spreadsheet's formula, or markup."""

import csv
import io
import shutil
import subprocess

import pytest

import lowfreq_coint as lc


def summary(data, name):
    return lc.FMOLS(data["y"].rename(f"{name}y"), -data["x"].rename(name)).fit().summary()


@pytest.mark.parametrize("name", ["=1+1", "+x", "-1+x", "@SUM(A1)", "\t=x", "a,=b", "a\r=1"])
def test_no_cell_is_a_formula(name, data):
    report = summary(data, name)
    for text in (report.as_csv(), "\n".join(table.as_csv() for table in report.tables)):
        cells = [cell for row in csv.reader(io.StringIO(text, newline="")) for cell in row]
        assert name in [cell.removeprefix("'") for cell in cells]
        signed = [cell for cell in cells if cell.strip().startswith(tuple("=+-@"))]
        assert signed and all(float(cell) < 0 for cell in signed)


def test_each_table_escapes_its_html_and_keeps_its_data(data):
    for table in summary(data, "<b>&").tables:
        for html in (table.as_html(), table._repr_html_()):
            assert "<b>" not in html and "&lt;b&gt;&amp;" in html
        assert "<b>&" in table.as_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_any_name_compiles_in_every_export(data, tmp_path):
    name = "Δπ ς ≤ CO₂ m² é č € \N{MINUS SIGN} \N{GREEK CAPITAL LETTER ALPHA} 中 Ж\n\n_%\x00"
    results = lc.FMOLS(data["y"], -data["x"].rename(name)).fit()
    parts = [results.summary().as_latex(), lc.compare({name: results}, stars=True).as_latex()]
    parts += [table.as_latex_tabular() for table in results.summary().tables]
    assert not any("π" in part for part in parts)
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "names.tex").write_text(preamble + "".join(parts) + r"\end{document}", "utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "names.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stdout[-1000:]
