"""The comments of a YAML file, by the path of what they speak of, and back into YAML."""

import re
from collections.abc import Mapping
from typing import Any

import yaml

from silforge.formats.yaml.reader import read_yaml
from silforge.formats.yaml.writer import write_yaml
from silforge.study.errors import KeyPath, plain

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def comments_of(text: str) -> dict[KeyPath, str]:
    """The comments of a valid study file. Each belongs to the key on its own line, or else to the next key."""
    if "#" not in text:
        return {}
    paths = _first_paths(text)
    lines = re.split("[\n\x85\u2028\u2029]", text)
    ends: dict[int, int] = {}  # for each line, the column before which a # is part of a value
    for token in yaml.scan(text.replace("\xa0", " "), _LOADER):
        if isinstance(token, yaml.ScalarToken):
            first = token.start_mark.line + (token.style in ("|", ">"))
            ends |= {line: len(lines[line]) for line in range(first, token.end_mark.line)}
            ends[token.end_mark.line] = token.end_mark.column
    comments: dict[KeyPath, list[str]] = {}
    waiting: list[str] = []
    path: KeyPath = ("format",)
    for number, line in enumerate(lines):
        _, sign, comment = line[ends.get(number, 0) :].partition("#")
        waiting += [comment.removeprefix(" ").rstrip()] if sign else []
        path = paths.get(number + 1, path)
        if waiting and (number + 1 in paths or number + 1 == len(lines)):
            comments.setdefault(path, []).extend(waiting)
            waiting = []
    return {path: "\n".join(texts) for path, texts in comments.items()}


def _first_paths(text: str) -> dict[int, KeyPath]:
    """The outermost key that starts on each line."""
    paths: dict[int, KeyPath] = {}
    for path, line in sorted(read_yaml(text, "").places.items(), key=lambda each: len(each[0])):
        if path:
            paths.setdefault(int(line), path)
    return paths


def commented_yaml(data: dict[str, Any], comments: Mapping[KeyPath, str]) -> str:
    """A study as YAML, with each comment above the line of its key."""
    text = write_yaml(data)
    if not comments:
        return text
    written, lines = read_yaml(text, ""), text.split("\n")
    above: dict[int, list[str]] = {}
    for path, comment in comments.items():
        line = next(written.places[path[:n]] for n in range(len(path), -1, -1) if path[:n] in written.places)
        above.setdefault(int(line) - 1, []).extend(map(_comment_line, comment.splitlines()))
    for number, remarks in above.items():
        indent = " " * (len(lines[number]) - len(lines[number].lstrip()))
        lines[number] = "".join(f"{indent}{remark}\n" for remark in remarks) + lines[number]
    commented = "\n".join(lines)
    try:
        if yaml.load(commented, yaml.BaseLoader) == yaml.load(text, yaml.BaseLoader):
            return commented
    except yaml.YAMLError:
        pass
    # A key shares its line with the end of a long text, which a comment would cut in two.
    return "".join(f"{remark}\n" for remarks in above.values() for remark in remarks) + text


def _comment_line(text: str) -> str:
    return "# " + "".join(sign if sign.isprintable() else " " for sign in plain(text)).rstrip() if text else "#"
