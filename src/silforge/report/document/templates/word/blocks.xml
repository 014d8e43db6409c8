{# Lengths come in points. Word takes twentieths of a point, and for pictures 12,700ths. #}
{% macro twips(points) %}{{ (points * 20) | round | int }}{% endmacro %}
{% macro mark(number) %}_Toc9{{ "%02d%05d" | format(*((number ~ ".0").split(".")[:2] | map("int"))) }}{% endmacro %}
{% macro field_start(code, style="") %}
{% set run %}<w:r>{% if style %}<w:rPr><w:rStyle w:val="{{ style }}"/></w:rPr>{% endif %}{% endset %}
{{ run }}<w:fldChar w:fldCharType="begin"/></w:r>{{ run }}<w:instrText xml:space="preserve"> {{ code }} </w:instrText></w:r><w:r><w:fldChar w:fldCharType="separate"/></w:r>
{%- endmacro %}
{% macro field_end() %}<w:r><w:fldChar w:fldCharType="end"/></w:r>{% endmacro %}
{% macro field(code, shown, style="") %}{{ field_start(code, style) }}{{ shown | runs(style) }}{{ field_end() }}{% endmacro %}
{% macro look(style, keep=false, centred=false) %}
<w:pPr><w:pStyle w:val="{{ style }}"/>{% if keep %}<w:keepNext/>{% endif %}{% if centred %}<w:jc w:val="center"/>{% endif %}</w:pPr>
{%- endmacro %}

{% macro caption(noun, item, style, keep=false) %}
<w:p>{{ look(style, keep) }}{{ (noun ~ " ") | runs("Strong") }}{{ field("SEQ " ~ noun ~ " \\* ARABIC", item.number, "Strong") }}{{ ". " | runs("Strong") }}{{ (item.caption ~ ".") | runs }}</w:p>
{% endmacro %}

{% macro picture(id, number, width, height, about) %}
{% set cx, cy = (width * 12700) | int, (height * 12700) | int %}
<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent cx="{{ cx }}" cy="{{ cy }}"/><wp:docPr id="{{ number }}" name="Picture {{ number }}" descr="{{ about | printable }}"/>
<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic>
<pic:nvPicPr><pic:cNvPr id="{{ number }}" name="Picture {{ number }}"/><pic:cNvPicPr/></pic:nvPicPr>
<pic:blipFill><a:blip r:embed="{{ id }}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>
<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="{{ cx }}" cy="{{ cy }}"/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>
</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>
{% endmacro %}

{% macro cell(each, width, covered, style, keep, centred, head, beside) %}
{% set tone = {"heading": "Strong", "good": "Met", "bad": "NotMet"}.get(each.tone, "") %}
{% set target = document.numbers.get(each.link) %}
<w:tc><w:tcPr><w:tcW w:w="{{ twips(width) }}" w:type="dxa"/>
{%- if each.columns > 1 %}<w:gridSpan w:val="{{ each.columns }}"/>{% endif %}
{%- if each.rows > 1 %}<w:vMerge w:val="{{ 'continue' if covered else 'restart' }}"/>{% endif %}
{%- if each.turned %}<w:textDirection w:val="btLr"/><w:vAlign w:val="center"/>{% elif head %}<w:vAlign w:val="bottom"/>{% endif %}</w:tcPr>
<w:p>{{ look(style, keep, centred and not each.turned) }}
{%- if covered %}
{%- elif target and each.text == "§" %}{{ field("REF " ~ mark(target) ~ " \\r \\h", target) }}
{%- elif target %}<w:hyperlink w:anchor="{{ mark(target) }}">{{ each.text | runs(tone) }}</w:hyperlink>
{%- else %}{{ each.text | runs(tone) }}{% endif %}
{%- if each.note and beside %}{{ (" (" ~ each.note ~ ")") | runs("Id") }}{% endif %}</w:p>
{%- if each.note and not covered and not beside %}<w:p>{{ look("TableNote", keep, centred and not each.turned) }}{{ each.note | runs }}</w:p>{% endif %}</w:tc>
{% endmacro %}

{% macro table(piece) %}
{% set item = piece.item %}
{% set heads, dense = item.heads | length, is_dense(item) %}
{% set marks = item.heads[-1] | rejectattr("turned") | list | length if piece.turned else 999 %}
{% if item.caption %}{{ caption("Table", item, "TableCaption") }}{% endif %}
<w:tbl><w:tblPr><w:tblStyle w:val="{{ 'WorksheetTable' if item.is_boxed else 'ReportTable' }}"/><w:tblW w:w="{{ twips(piece.width) }}" w:type="dxa"/><w:tblLayout w:type="fixed"/><w:tblLook w:val="{{ '0620' if heads else '0600' }}" w:firstRow="{{ 1 if heads else 0 }}" w:noHBand="1" w:noVBand="1"/></w:tblPr>
<w:tblGrid>{% for width in piece.widths %}<w:gridCol w:w="{{ twips(width) }}"/>{% endfor %}</w:tblGrid>
{% for row in placed(item.heads + item.rows) %}
{% set head = loop.index <= heads %}
{% set split = not head and piece.may_split[loop.index0 - heads] %}
{% set keep = piece.keep if loop.last else not split and (piece.whole or loop.index <= heads + 1 or loop.revindex <= 3) %}
<w:tr><w:trPr>{% if not split %}<w:cantSplit/>{% endif %}
{%- if head and piece.turned %}<w:trHeight w:val="{{ twips(piece.turned + 16) }}"/>{% elif item.style == "revisions" and not head %}<w:trHeight w:val="420"/>{% endif %}
{%- if head %}<w:tblHeader/>{% endif %}</w:trPr>
{% for each, column, covered in row %}
{% set style = "TableHeading" if head else "TableLabel" if item.style == "facts" and not column else "TableText" %}
{{ cell(each, piece.widths[column:column + each.columns] | sum, covered, style ~ ("Small" if dense else ""), keep, column >= marks or head and item.style == "worksheet", head, piece.beside and not column and not head) }}
{%- endfor %}
</w:tr>
{% endfor %}
</w:tbl>
<w:p>{{ look("AfterTable", piece.keep) }}</w:p>
{% endmacro %}
