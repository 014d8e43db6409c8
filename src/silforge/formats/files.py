"""The one place where files are read, decoded and written."""

import codecs
import contextlib
import os
import re
import stat
import time
from pathlib import Path

from silforge.study.errors import refusal

MAX_FILE_BYTES = 50_000_000
ASSUMED_WINDOWS = "this is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8."

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ABANDONED_AFTER_SECONDS = 60
_RETRY_PAUSES = (0.05, 0.15, 0.4)
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")


def path_of(name: str | os.PathLike[str]) -> Path:
    """A file's name as a caller gave it."""
    if not isinstance(name, str | os.PathLike):
        raise TypeError(f"a file's name is needed, as text or a Path, but this is of type {type(name).__name__}.")
    return Path(name)


def read_bytes(path: Path) -> bytes:
    """A whole file of at most MAX_FILE_BYTES."""
    try:
        if path.is_dir():
            raise refusal(str(path), "this is a folder. Name a file in it.")
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise refusal(str(path), "there is no such file. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        remedy = "Close any program that holds it open, and check that you may read it."
        raise refusal(str(path), f"the file cannot be read ({_reason(error)}). {remedy}") from None
    if len(content) > MAX_FILE_BYTES:
        raise refusal(str(path), f"the file is over the limit of {MAX_FILE_BYTES // 10**6} MB. Split it.")
    return content


def encoding_of(content: bytes) -> str:
    """The encoding that a byte-order mark names; else UTF-16 or UTF-8 where the bytes fit; else Windows-1252."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for half, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if half.count(0) > len(half) / 2:
            return encoding
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decode(content: bytes, name: str) -> str:
    """The text of a file, with every line ending as a line feed."""
    not_text = refusal(f"{name}:1", "this is a binary file, or text in an unknown encoding. Save it as UTF-8 text.")
    try:
        text = content.decode(encoding_of(content))
    except UnicodeDecodeError:
        raise not_text from None
    if _BINARY.search(text):
        raise not_text
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def write_atomically(path: Path, content: bytes | str, *, overwrite: bool = True) -> None:
    """Write a file whole or not at all. Text is written as UTF-8."""
    if not overwrite and os.path.lexists(path):
        raise refusal(str(path), "the file exists already. Choose another name, or add --force to replace it.")
    target = Path(os.path.realpath(path))
    stem = f".{target.name[:50]}."
    temporary = target.parent / f"{stem}{os.urandom(4).hex()}.tmp"
    try:
        if target.exists() and not target.is_file():
            raise refusal(str(path), "this is a folder or a device, not a file. Give a file's name.")
        if target.exists() and not target.stat().st_mode & 0o222:
            raise refusal(str(path), "the file is marked read-only. Remove that mark, or use another name.")
        _remove_abandoned(target.parent, stem)
        try:
            with temporary.open("xb") as file:
                file.write(content.encode("utf-8", "replace") if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                temporary.chmod(stat.S_IMODE(target.stat().st_mode) | stat.S_IWUSR)
            _replace(temporary, target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        remedy = "Check that the folder exists and has room, and close the file if Excel or another program holds it."
        raise refusal(str(path), f"the file cannot be written ({_reason(error)}). {remedy}") from None


def _replace(temporary: Path, target: Path) -> None:
    """On Windows a virus scanner or a sync client may hold either file for a moment."""
    for pause in _RETRY_PAUSES:
        with contextlib.suppress(PermissionError):
            temporary.replace(target)
            return
        time.sleep(pause)
    temporary.replace(target)


def _remove_abandoned(folder: Path, stem: str) -> None:
    """Remove the temporary files of earlier writes that were killed. A recent one may still be in use."""
    ours = re.compile(re.escape(stem) + r"[0-9a-f]{8}\.tmp")
    with contextlib.suppress(OSError):
        for file in folder.iterdir():
            if ours.fullmatch(file.name) and time.time() - file.lstat().st_mtime > _ABANDONED_AFTER_SECONDS:
                file.unlink()


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error)
