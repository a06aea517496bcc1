"""What every format shares: atomic writing, decoding, and the check of a format's version."""

import codecs
import errno
import json
import os
import secrets
import shutil
from pathlib import Path
from typing import Any

PathLike = str | os.PathLike[str]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark is a prefix of it.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def _is_stream(path: Path) -> bool:
    """Return whether `path` is a device or a pipe, which must not be replaced by a file."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _new_sibling(path: PathLike) -> tuple[Path, Path]:
    """Return the file behind `path` and a new, empty one beside it. Errors name `path`."""
    target = Path(os.path.realpath(path))
    try:
        if target.is_symlink():
            raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))
        if target.is_dir() or os.fspath(path).endswith(os.sep):
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        sibling = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
        sibling.touch(exist_ok=False)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    return target, sibling


def check_writable(path: PathLike) -> None:
    """Raise now the OSError that writing to `path` would raise later."""
    if not _is_stream(Path(path)):
        _new_sibling(path)[1].unlink()


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace the file, so that a crash leaves either its old content or the whole new one."""
    data = content.encode() if isinstance(content, str) else content
    if _is_stream(Path(path)):
        Path(path).write_bytes(data)
        return
    target, sibling = _new_sibling(path)
    try:
        with sibling.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, sibling)
        sibling.replace(target)
    finally:
        sibling.unlink(missing_ok=True)


def decode(data: bytes, name: str) -> str:
    """Return a file's text, in whichever encoding it was saved."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise ValueError(f"{name} is not valid {encoding} text") from None
        text = data.decode("latin-1")  # Some legacy code page. They all agree on the digits.
    if "\0" in text:
        raise ValueError(f"{name} is not a text file; save it as CSV, JSON or .npy")
    return text.replace("\ufeff", "")


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(result := dict(pairs)) < len(pairs):
        raise ValueError("an object has the same key twice")
    return result


def parse_json(text: str, name: str) -> Any:
    """Return the parsed text, or raise a ValueError that names the file."""
    try:
        return json.loads(text, object_pairs_hook=_unique_keys)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{name} is damaged or is not JSON: {error}") from None


def check_header(document: Any, name: str, format_name: str, newest: int) -> None:
    """Refuse a document of another format, or of a version that this release does not know."""
    found = document.get("format") if isinstance(document, dict) else None
    if found != format_name:
        hint = f": its format is {found!r}" if found else ""
        raise ValueError(f"{name} is not a {format_name} file{hint}")
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise ValueError(f"{name} is damaged: its format version is {version!r}")
    if version > newest:
        raise ValueError(
            f"{name} has format version {version}, which is newer than this release reads "
            f"(version {newest}); upgrade ddcos"
        )
