<w:numbering xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:abstractNum w:abstractNumId="1"><w:multiLevelType w:val="multilevel"/>
{% for text, indent in (("%1", 480), ("%1.%2", 680), ("%1.%2.%3", 800)) %}
<w:lvl w:ilvl="{{ loop.index0 }}"><w:start w:val="1"/><w:numFmt w:val="decimal"/><w:pStyle w:val="Heading{{ loop.index }}"/><w:lvlText w:val="{{ text }}"/><w:lvlJc w:val="left"/><w:pPr><w:ind w:left="{{ indent }}" w:hanging="{{ indent }}"/></w:pPr></w:lvl>
{% endfor %}
</w:abstractNum>
<w:num w:numId="1"><w:abstractNumId w:val="1"/></w:num>
</w:numbering>
