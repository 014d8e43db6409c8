"""Plain study data to YAML that a person would write: short items on one line, and no needless quotes."""

from typing import Any

import yaml

_WIDTH = 110


class _Dumper(yaml.SafeDumper):
    """Only what would read as empty needs quotes, since the reader leaves every other scalar as text."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeDumper.yaml_implicit_resolvers.items()
    }


def _node(value: Any, depth: int) -> tuple[yaml.Node, int]:
    """The node for a value, and about how long it would be on one line."""
    if isinstance(value, dict):
        pairs = [(_node(key, 0), _node(item, depth + 1)) for key, item in value.items()]
        length = sum(key[1] + item[1] + 4 for key, item in pairs)
        one_line = depth >= 2 and length < _WIDTH - 30 and not any(isinstance(item, dict) for item in value.values())
        nodes = [(key[0], item[0]) for key, item in pairs]
        return yaml.MappingNode("tag:yaml.org,2002:map", nodes, flow_style=one_line), length
    if isinstance(value, list | tuple):
        items = [_node(item, depth + 1) for item in value]
        one_line = not any(isinstance(item, dict | list | tuple) for item in value)
        sequence = yaml.SequenceNode("tag:yaml.org,2002:seq", [item[0] for item in items], flow_style=one_line)
        return sequence, sum(item[1] + 2 for item in items)
    if value is None:
        return yaml.ScalarNode("tag:yaml.org,2002:null", "null"), 4
    text = str(value).lower() if isinstance(value, bool) else str(value)
    if not text.replace("\n", "").isprintable():
        return yaml.ScalarNode("tag:yaml.org,2002:str", text, style='"'), len(text)
    if "\n" in text:
        return yaml.ScalarNode("tag:yaml.org,2002:str", text, style="|"), _WIDTH
    return yaml.ScalarNode("tag:yaml.org,2002:str", text), len(text)


def write_yaml(data: dict[str, Any], comment: str = "") -> str:
    """A study's data as YAML, with a blank line before each section and an optional comment at the top."""
    parts = [f"# {line}".rstrip() + "\n" for line in comment.splitlines()]
    for key, value in data.items():
        text = yaml.serialize(_node({key: value}, 0)[0], Dumper=_Dumper, allow_unicode=True, width=_WIDTH)
        parts.append(f"\n{text}" if isinstance(value, dict) else text)
    return "".join(parts)


def write_value(value: Any) -> str:
    """One value as YAML on one line, which `read_value` reads back."""
    wrapped = yaml.SequenceNode("tag:yaml.org,2002:seq", [_node(value, 0)[0]], flow_style=True)
    text: str = yaml.serialize(wrapped, Dumper=_Dumper, allow_unicode=True, width=10**9)
    return text.strip()[1:-1]
