"""The PDF and the Word file: what they hold, their fonts and logo, and how they are written."""

import io
import os
import re
import shutil
import struct
import subprocess
import sys
import zipfile
import zlib
from functools import cache

import docx
import pytest
from click.testing import CliRunner
from report.document.report_studies import crowded, hostile

import silforge
from silforge.cli.main import cli
from silforge.formats.examples import example_path
from silforge.report.document.blocks import Illustration, ReportTable, Section, Text, grid, matrix, table
from silforge.report.document.publication import publication
from silforge.report.document.report import report_of
from silforge.report.document.writing import document_bytes

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not on PATH")
needs_writer = pytest.mark.skipif(not shutil.which("lowriter"), reason="LibreOffice Writer is not on PATH")
ENDINGS = (".pdf", ".docx", ".html")
CODE = '#panic("x") $a$ *b* _c_ @d <w:p/> ]] \\ // &amp;'
COVER = {
    "company": "Example Chemicals",
    "number": "EC-001",
    "revisions": {"A": {"date": "2026-02-03", "made": "Åse", "checked": "Иван", "approved": "Ελένη"}},
}


def png(width=2, height=1):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(b"\0\x10\x80")) + chunk(b"IEND", b"")


def of_blocks(*blocks, landscape=False, **study):
    chapter = Section(("only",), "Only", landscape=landscape).add(*blocks)
    return publication(silforge.build({"format": 1, **study}), "Trial", [chapter])


@cache
def made(name):
    studies = {"crowded": lambda: crowded(12), "hostile": hostile}
    study = silforge.build(studies[name]()) if name in studies else silforge.load(example_path(name))
    return report_of(silforge.analyse(study.with_changes({"document": COVER})))


def pages_of(pdf):
    text = subprocess.run(["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True, check=True).stdout
    return text.decode().split("\f")[:-1]


def word_text(content):
    body = docx.Document(io.BytesIO(content)).element.body
    return "\n".join(each.text for each in body.xpath(".//w:p"))


def text_of(document, ending):
    content = document_bytes(document, ending)
    return "\n".join(pages_of(content)) if ending == ".pdf" else word_text(content)


def squeezed(text):
    return re.sub(r"\s|_", "", text).replace("◆", "♦")


def blocks_of(document):
    return [block for chapter in document.chapters for each in (chapter, *chapter.sections) for block in each.blocks]


def assert_no_page_is_stranded(pages, document):
    """No page ends in a heading or a table's caption, and none holds only a line or two."""
    headings = {squeezed(s.number + s.title) for chapter in document.chapters for s in (chapter, *chapter.sections)}
    for number, page in enumerate(pages[1:], 2):
        _, *lines, footer = (line.strip() for line in page.splitlines() if line.strip())
        assert footer.endswith(f"Page {number} of {len(pages)}")
        assert squeezed(lines[-1]) not in headings and not re.match(r"Table \d+\. ", lines[-1])
        assert len(lines) > 4 or any(line.startswith("Figure") for line in lines)


@needs_poppler
@pytest.mark.parametrize("name", ["bowtie", "high-pressure-trip", "crowded"])
def test_the_pdf_has_a_cover_true_contents_and_no_stranded_heading(name):
    document = made(name)
    content = document_bytes(document, ".pdf")
    pages = pages_of(content)
    assert all(each in pages[0] for each in ("Example Chemicals", "EC-001", "2026-02-03", "Åse", "Иван", "Ελένη"))
    assert all("EC-001 · Revision" in page for page in pages[1:])
    assert "What is required" in pages[1]
    assert_no_page_is_stranded(pages, document)
    for chapter in document.chapters:
        listed = re.search(rf"^ *{chapter.number} +{chapter.title} +(\d+)$", "\n".join(pages), re.MULTILINE)
        assert re.search(rf"^ *{chapter.number}\s+{chapter.title}$", pages[int(listed[1]) - 1], re.MULTILINE)
    assert b"/Outlines" in content
    assert re.search(rb"/MediaBox ?\[0 0 841\.\d+ 595\.\d+\]", content)
    if name == "crowded":
        assert sum("Protection layers (PFD)" in page for page in pages) > 1


@pytest.mark.parametrize("name", ["bowtie", "hostile"])
def test_the_word_file_holds_every_block_in_real_styles(name):
    document, content = made(name), document_bytes(made(name), ".docx")
    file, text, blocks = docx.Document(io.BytesIO(content)), squeezed(word_text(content)), blocks_of(document)
    tables = [each for each in blocks if isinstance(each, ReportTable)]
    said = [each.text for each in blocks if isinstance(each, Text)]
    said += [words for each in tables for row in each.rows for cell in row for words in (cell.text, cell.note)]
    assert [words for words in said if words != "§" and squeezed(words) not in text] == []
    assert [each.text for each in file.paragraphs if each.style.name == "Heading 1"] == [
        each.title for each in document.chapters
    ]
    assert len(file.tables) == len(tables) + 2
    assert len(file.inline_shapes) == sum(isinstance(each, Illustration) for each in blocks)
    used = set(file.element.xpath(".//w:pStyle/@w:val | .//w:rStyle/@w:val | .//w:tblStyle/@w:val"))
    assert used <= {each.style_id for each in file.styles}
    assert file.element.xpath(".//w:r/w:rPr/*[self::w:sz or self::w:color or self::w:b or self::w:rFonts]") == []
    assert set(file.element.xpath(".//w:hyperlink/@w:anchor")) <= set(file.element.xpath(".//w:bookmarkStart/@w:name"))
    assert file.sections[-1].page_width > file.sections[-1].page_height


@needs_writer
@needs_poppler
def test_the_word_file_opens_in_another_program_with_no_stranded_heading(tmp_path):
    (tmp_path / "report.docx").write_bytes(document_bytes(made("bowtie"), ".docx"))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["lowriter", profile, "--headless", "--convert-to", "pdf", "report.docx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    pages = pages_of((tmp_path / "report.pdf").read_bytes())
    assert re.search(r"1\s+Summary", pages[1])
    assert_no_page_is_stranded(pages, made("bowtie"))


@needs_poppler
@pytest.mark.parametrize("ending", [".pdf", ".docx"])
def test_users_text_stays_text(ending):
    blocks = Text(CODE, CODE), table(CODE, [CODE], [[CODE + "\x07\uffff"]])
    text = text_of(of_blocks(*blocks, title="T", description=CODE), ending)
    assert squeezed(text).count(squeezed(CODE)) == 6


@needs_poppler
def test_a_row_taller_than_a_page_loses_nothing():
    words = [f"w{n}" for n in range(2500)]
    text = text_of(of_blocks(grid("Long", [("A", "B")], [("a", " ".join(words))], "")), ".pdf")
    assert re.findall(r"\bw\d+", text) == words


@needs_poppler
@pytest.mark.parametrize("ending", [".pdf", ".docx"])
def test_a_wide_matrix_is_split_and_keeps_every_mark(ending):
    columns = [f"Valve{n:02}" for n in range(45)]
    rows = [(f"Sensor{row}", *(f"x{n:02}" if n % 3 == row else "" for n in range(45))) for row in range(3)]
    parts = matrix("Causes and effects", ["Sensor"], columns, rows, landscape=True)
    text = text_of(of_blocks(*parts, landscape=True), ending)
    assert (len(parts), text.count("Sensor0")) == (3, 3)
    assert sorted(re.findall(r"Valve\d+", text)) == columns
    assert sorted(re.findall(r"x\d\d", text)) == [f"x{n:02}" for n in range(45)]


def test_lambda_has_real_subscripts():
    document = of_blocks(Text("λ_DU and βD"))
    assert "λ<sub>DU</sub> and β<sub>D</sub>" in document_bytes(document, ".html").decode()
    runs = docx.Document(io.BytesIO(document_bytes(document, ".docx"))).paragraphs[-1].runs
    assert [each.text for each in runs if each.font.subscript] == ["DU", "D"]


@needs_poppler
def test_another_script_takes_a_font_of_the_system_and_the_reports_own_signs_need_none():
    assert "火災と爆発" in text_of(of_blocks(Text("火災と爆発")), ".pdf")
    fonts = re.findall(rb"/BaseFont ?/\w+\+(\w+)", document_bytes(made("high-pressure-trip"), ".pdf"))
    assert set(fonts) == {b"Arimo"}


def test_a_character_that_no_font_has_is_named():
    with pytest.raises(silforge.StudyError, match=r"can print \S \(U\+10FF00\), which.*Install a font"):
        document_bytes(of_blocks(Text("é \U0010ff00 火")), ".pdf")


def test_the_same_study_gives_the_same_bytes_at_any_time_and_place(tmp_path):
    script = (
        "import silforge as s, sys; r = s.analyse(s.load(sys.argv[1])); [s.write_report(r, n) for n in sys.argv[2:]]"
    )
    names = ["a.pdf", "a.docx"]
    command = [sys.executable, "-c", script, example_path("starter"), *(tmp_path / name for name in names)]
    subprocess.run(command, env=os.environ | {"PYTHONHASHSEED": "7", "TZ": "XYZ-9"}, check=True)
    document = report_of(silforge.analyse(silforge.load(example_path("starter"))))
    assert [(tmp_path / name).read_bytes() for name in names] == [document_bytes(document, name[1:]) for name in names]
    assert {each.date_time[0] for each in zipfile.ZipFile(tmp_path / "a.docx").infolist()} == {1980}


def with_logo(folder, content):
    if content is not None:
        (folder / "logo.png").write_bytes(content)
    (folder / "study.yaml").write_text(
        "format: 1\ndocument:\n  logo: logo.png\n  revisions: {0: {made: AB}, 1: {date: 2026-04-17}}\n"
    )
    return folder / "study.yaml"


def test_the_logo_is_in_each_format_and_follows_a_study_that_is_saved_elsewhere(tmp_path):
    study = silforge.load(with_logo(tmp_path, png()))
    (tmp_path / "far").mkdir()
    silforge.save(study, tmp_path / "far" / "study.xlsx")
    moved = silforge.load(tmp_path / "far" / "study.xlsx")
    assert (moved.document.logo, moved.document.revisions) == ("../logo.png", study.document.revisions)
    pdf, word, page = (document_bytes(report_of(silforge.analyse(moved)), ending) for ending in ENDINGS)
    assert re.search(rb"/Subtype ?/Image", pdf)
    assert zipfile.ZipFile(io.BytesIO(word)).read("word/media/logo.png") == png()
    assert b'src="data:image/png;base64,' in page


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, 'there is no file "logo.png"'),
        (b"", "is not a PNG or JPEG image"),
        (b"<svg/>", "is not a PNG or JPEG image"),
        (png()[:20], "or it is damaged"),
        (png(200, 100), "or it is damaged"),
        (png() + bytes(2_000_000), "over the limit of 2 MB"),
        (png(30_000, 30_000), "over the limit of 25 million pixels"),
    ],
    ids=["missing", "empty", "text", "cut", "too-few-pixels", "heavy", "huge"],
)
def test_a_bad_logo_is_refused_at_its_line_and_the_earlier_file_stays(tmp_path, content, message):
    study, output = with_logo(tmp_path, content), tmp_path / "report.docx"
    output.write_text("earlier")
    done = CliRunner().invoke(cli, ["run", str(study), "--report", str(output)])
    assert (done.exit_code, output.read_text()) == (2, "earlier")
    assert "study.yaml:3: " in done.output and message in done.output
    assert CliRunner().invoke(cli, ["run", str(study)]).exit_code == 0


def test_a_revision_that_is_not_listed_gets_an_empty_row_to_sign():
    cover = of_blocks(Text("x"), revision="B", document=COVER).cover
    assert [[cell.text for cell in row] for row in cover.revisions.rows][1] == ["B", "", "", "", "", ""]
    assert cover.issue == "EC-001 · Revision B"


def test_a_run_without_a_document_loads_neither_library():
    script = (
        "import sys; from silforge.cli.main import cli; cli(['run', sys.argv[1]], standalone_mode=False);"
        "assert not {'typst', 'docx', 'jinja2'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, example_path("tunnel")], check=True, capture_output=True)
