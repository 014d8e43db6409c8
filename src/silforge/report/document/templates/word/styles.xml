{% set ink, muted, rule, wash, accent, bad = "1B2128", "565F6A", "C5CBD2", "F1F3F5", "1F4E79", "A8321A" %}
{% macro letters(size=0, colour="", bold=false) %}
<w:rPr>{% if bold %}<w:b/><w:bCs/>{% endif %}{% if colour %}<w:color w:val="{{ colour }}"/>{% endif %}{% if size %}<w:sz w:val="{{ (size * 2) | int }}"/><w:szCs w:val="{{ (size * 2) | int }}"/>{% endif %}</w:rPr>
{% endmacro %}
{% macro space(before, after) %}<w:spacing w:before="{{ before * 20 }}" w:after="{{ after * 20 }}"/>{% endmacro %}
{% macro line(side, eighths, colour, gap=0) %}<w:{{ side }} w:val="single" w:sz="{{ eighths }}" w:space="{{ gap }}" w:color="{{ colour }}"/>{% endmacro %}
{% macro paragraph(id, name, size=0, colour="", bold=false, base="Normal", next="") %}
<w:style w:type="paragraph" w:styleId="{{ id }}"><w:name w:val="{{ name }}"/><w:basedOn w:val="{{ base }}"/>{% if next %}<w:next w:val="{{ next }}"/>{% endif %}<w:qFormat/>
<w:pPr>{{ caller() if caller is defined else "" }}</w:pPr>{{ letters(size, colour, bold) }}</w:style>
{% endmacro %}
<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:cs="Arial"/><w:sz w:val="19"/><w:szCs w:val="19"/><w:lang w:val="en-GB"/></w:rPr></w:rPrDefault>
<w:pPrDefault><w:pPr><w:widowControl/></w:pPr></w:pPrDefault></w:docDefaults>
<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/></w:style>
{% call paragraph("BodyText", "Body Text") %}<w:keepLines/><w:spacing w:after="120" w:line="264" w:lineRule="auto"/>{% endcall %}

{% call paragraph("Company", "Company", 14, accent, true) %}<w:tabs><w:tab w:val="right" w:pos="9866"/></w:tabs>{{ space(0, 140) }}{% endcall %}
{% call paragraph("Subtitle", "Subtitle", 13, muted) %}<w:pBdr>{{ line("top", 32, accent, 12) }}</w:pBdr>{{ space(0, 10) }}{% endcall %}
{% call paragraph("Title", "Title", 26, ink, true) %}{{ space(0, 12) }}{% endcall %}
{% call paragraph("CoverText", "Cover Text", 10.5) %}{{ space(0, 22) }}{% endcall %}
{% call paragraph("CoverGap", "Cover Gap") %}{{ space(0, 50) }}{% endcall %}

{% call paragraph("Heading1", "heading 1", 14, accent, true, next="BodyText") %}<w:keepNext/><w:keepLines/><w:numPr><w:numId w:val="1"/></w:numPr><w:pBdr>{{ line("bottom", 6, accent, 3) }}</w:pBdr>{{ space(18, 8) }}<w:outlineLvl w:val="0"/>{% endcall %}
{% for level, size in ((2, 11), (3, 9.5)) %}
{% call paragraph("Heading" ~ level, "heading " ~ level, size, ink, true, next="BodyText") %}<w:keepNext/><w:keepLines/><w:numPr><w:ilvl w:val="{{ level - 1 }}"/><w:numId w:val="1"/></w:numPr>{{ space(12, 6) }}<w:outlineLvl w:val="{{ level - 1 }}"/>{% endcall %}
{% endfor %}
{% call paragraph("TOCHeading", "TOC Heading", 14, accent, true) %}<w:keepNext/><w:pBdr>{{ line("bottom", 6, accent, 3) }}</w:pBdr>{{ space(18, 8) }}{% endcall %}
{% call paragraph("TOC1", "toc 1", bold=true) %}<w:tabs><w:tab w:val="left" w:pos="360"/><w:tab w:val="right" w:leader="dot" w:pos="9866"/></w:tabs>{{ space(5, 1) }}{% endcall %}
{% call paragraph("TOC2", "toc 2", 9) %}<w:tabs><w:tab w:val="left" w:pos="960"/><w:tab w:val="right" w:leader="dot" w:pos="9866"/></w:tabs>{{ space(0, 2) }}<w:ind w:left="960" w:hanging="600"/>{% endcall %}
{{ paragraph("Header", "header", 7.5, muted) }}
{{ paragraph("Footer", "footer", 7.5, muted) }}

{% for id, name, colour in (("Verdict", "Verdict", ink), ("VerdictMet", "Verdict Met", accent), ("VerdictNotMet", "Verdict Not Met", bad)) %}
{% call paragraph(id, name, 10.5, colour, true) %}<w:keepLines/><w:pBdr>{{ line("top", 24, wash) }}{{ line("left", 24, colour, 6) }}{{ line("bottom", 24, wash) }}</w:pBdr><w:shd w:val="clear" w:color="auto" w:fill="{{ wash }}"/>{{ space(2, 3) }}<w:ind w:left="180"/>{% endcall %}
{% endfor %}
{% call paragraph("Figure", "Figure") %}<w:keepNext/>{{ space(6, 3) }}{% endcall %}
{% call paragraph("Caption", "caption", 8.5, next="BodyText") %}<w:keepLines/>{{ space(0, 10) }}{% endcall %}
{% call paragraph("TableCaption", "Table Caption", base="Caption") %}<w:keepNext/>{{ space(7, 3) }}{% endcall %}
{% call paragraph("AfterTable", "After Table", 1) %}<w:spacing w:line="120" w:lineRule="exact"/>{% endcall %}
{{ paragraph("TableText", "Table Text", 8.5) }}
{{ paragraph("TableTextSmall", "Table Text Small", 7.5, base="TableText") }}
{{ paragraph("TableHeading", "Table Heading", bold=true, base="TableText") }}
{{ paragraph("TableHeadingSmall", "Table Heading Small", 7.5, base="TableHeading") }}
{{ paragraph("TableLabel", "Table Label", colour=muted, base="TableText") }}
{{ paragraph("TableNote", "Table Note", 7.5, muted, base="TableText") }}

{% for id, name, colour, bold in (("Strong", "Strong", "", true), ("Id", "Id", muted, false), ("Met", "Met", accent, false), ("NotMet", "Not Met", bad, true)) %}
<w:style w:type="character" w:styleId="{{ id }}"><w:name w:val="{{ name }}"/><w:qFormat/>{{ letters(7.5 if id == "Id" else 0, colour, bold) }}</w:style>
{% endfor %}

<w:style w:type="table" w:default="1" w:styleId="TableNormal"><w:name w:val="Normal Table"/></w:style>
{% for id, name, boxed in (("ReportTable", "Report Table", false), ("WorksheetTable", "Worksheet Table", true)) %}
<w:style w:type="table" w:customStyle="1" w:styleId="{{ id }}"><w:name w:val="{{ name }}"/><w:basedOn w:val="TableNormal"/>
<w:tblPr><w:tblBorders>{{ line("top", 6, ink) }}{{ line("left", 4, rule) if boxed }}{{ line("bottom", 4, rule) }}{{ line("right", 4, rule) if boxed }}{{ line("insideH", 4, rule) }}{{ line("insideV", 4, rule) if boxed }}</w:tblBorders>
<w:tblCellMar><w:top w:w="50" w:type="dxa"/><w:left w:w="75" w:type="dxa"/><w:bottom w:w="50" w:type="dxa"/><w:right w:w="75" w:type="dxa"/></w:tblCellMar></w:tblPr>
<w:tblStylePr w:type="firstRow"><w:tcPr>{% if not boxed %}<w:tcBorders>{{ line("bottom", 6, ink) }}</w:tcBorders>{% endif %}<w:shd w:val="clear" w:color="auto" w:fill="{{ wash }}"/></w:tcPr></w:tblStylePr></w:style>
{% endfor %}
</w:styles>
