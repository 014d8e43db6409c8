{% from "word/blocks.xml" import field %}
{% set tag = "w:hdr" if part == "header" else "w:ftr" %}
<{{ tag }} xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:p><w:pPr><w:pStyle w:val="{{ part | capitalize }}"/><w:tabs><w:tab w:val="right" w:pos="{{ 14798 if landscape else 9866 }}"/></w:tabs></w:pPr>
{% if part == "header" %}
{{ cover.header | runs }}<w:r><w:tab/></w:r>{{ cover.issue | runs }}
{% else %}
{{ cover.footer | runs }}<w:r><w:tab/></w:r>{{ "Page " | runs }}{{ field("PAGE", "1") }}{{ " of " | runs }}{{ field("NUMPAGES", "1") }}
{% endif %}
</w:p>
</{{ tag }}>
