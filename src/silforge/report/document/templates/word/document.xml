{% from "word/blocks.xml" import caption, field, field_end, field_start, look, mark, picture, table, twips with context %}
{% macro pages(landscape, with_margins=true) %}
<w:sectPr>
{% if with_margins %}
<w:headerReference w:type="default" r:id="{{ margins['header', landscape] }}"/><w:footerReference w:type="default" r:id="{{ margins['footer', landscape] }}"/>
{% endif %}
{% if landscape %}<w:pgSz w:w="16838" w:h="11906" w:orient="landscape"/>{% else %}<w:pgSz w:w="11906" w:h="16838"/>{% endif %}
<w:pgMar w:top="1304" w:right="1020" w:bottom="1134" w:left="1020" w:header="680" w:footer="567" w:gutter="0"/></w:sectPr>
{% endmacro %}
{% macro new_pages(landscape, with_margins=true) %}
<w:p><w:pPr><w:pStyle w:val="AfterTable"/>{{ pages(landscape, with_margins) }}</w:pPr></w:p>
{% endmacro %}
<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships" xmlns:wp="http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" xmlns:pic="http://schemas.openxmlformats.org/drawingml/2006/picture">
<w:body>
<w:p>{{ look("Company") }}{{ cover.company | runs }}{% if logo %}<w:r><w:tab/></w:r>{{ picture(logo, 1, cover.logo.width, cover.logo.height, "Logo") }}{% endif %}</w:p>
<w:p>{{ look("Subtitle") }}{{ document.kind | runs }}</w:p>
<w:p>{{ look("Title") }}{{ cover.title | runs }}</w:p>
<w:p>{{ look("CoverText") }}{{ cover.description | runs }}</w:p>
{{ table(piece_of(cover.facts)) }}
<w:p>{{ look("CoverGap") }}</w:p>
{{ table(piece_of(cover.revisions)) }}
{{ new_pages(false, false) }}
{% for stretch in stretches %}
{% for piece in stretch.pieces %}
{% set item = piece.item %}
{% set on_new_page = "<w:pageBreakBefore/>" | safe if loop.index0 and loop.previtem.kind == "break" else "" %}
{% if piece.kind == "heading" %}
{% set id = mark(item.number)[5:] | int %}
<w:p><w:pPr><w:pStyle w:val="Heading{{ item.level }}"/>{{ on_new_page }}</w:pPr><w:bookmarkStart w:id="{{ id }}" w:name="{{ mark(item.number) }}"/>{{ item.title | runs }}<w:bookmarkEnd w:id="{{ id }}"/></w:p>
{% elif piece.kind == "text" %}
<w:p>{{ look({"": "BodyText", "bad": "VerdictNotMet", "good": "VerdictMet"}.get(item.tone, "Verdict"), piece.keep) }}{% if item.lead %}{{ (item.lead ~ " ") | runs("" if item.tone else "Strong") }}{% endif %}{{ item.text | runs }}</w:p>
{% elif piece.kind == "figure" %}
<w:p>{{ look("Figure") }}{{ picture(pictures[item.svg], item.number | int + 1, piece.width, piece.height, item.caption) }}</w:p>
{{ caption("Figure", item, "Caption", piece.keep) }}
{% elif piece.kind == "table" %}
{{ table(piece) }}
{% elif piece.kind == "contents" %}
<w:p><w:pPr><w:pStyle w:val="TOCHeading"/>{{ on_new_page }}</w:pPr>{{ "Contents" | runs }}</w:p>
{% for each in contents %}
<w:p>{{ look("TOC" ~ each.level) }}{% if loop.first %}{{ field_start('TOC \\o "1-2" \\h \\z') }}{% endif %}
<w:hyperlink w:anchor="{{ mark(each.number) }}">{{ each.number | runs }}<w:r><w:tab/></w:r>{{ each.title | runs }}<w:r><w:tab/></w:r>{{ field("PAGEREF " ~ mark(each.number) ~ " \\h", "") }}</w:hyperlink>
</w:p>
{% endfor %}
<w:p>{{ look("TableNote") }}{{ "To fill in the page numbers, right-click this list and update it." | runs }}{{ field_end() }}</w:p>
{% endif %}
{% endfor %}
{{ pages(stretch.landscape) if loop.last else new_pages(stretch.landscape) }}
{% endfor %}
</w:body>
</w:document>
