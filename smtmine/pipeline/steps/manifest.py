"""Content hashes, and the list of files that smtmine wrote into a folder."""

import hashlib
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from smtmine.runtime.errors import InputError, SmtmineError

OWN_PREFIX = ".smtmine"
"""Names that begin so are bookkeeping, and no part of a folder's content."""

_MANIFEST = f"{OWN_PREFIX}-manifest.json"
_INCOMING = f"{OWN_PREFIX}-incoming"
_FORMAT = 1

Listing = dict[str, str]  # a file's path within the folder: its SHA-256


def digest(value: object) -> str:
    """Compute the SHA-256 of a value that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def fingerprint(path: str | Path) -> str:
    """Compute the SHA-256 of a file, or a hash of the names and contents of a folder's files."""
    path = Path(path)
    with _as_input(path):
        return digest(_listing(path)) if path.is_dir() else _hash_file(path)


def listing_of(folder: Path) -> Listing:
    """List a folder's files with their hashes. The `digest` of that is the folder's fingerprint."""
    with _as_input(folder):
        return _listing(folder)


def seal(folder: Path) -> None:
    """Write the hashes of a folder's files into its manifest, for `is_intact` to check."""
    _write_manifest(folder, _listing(folder))


def is_intact(folder: Path) -> bool:
    """Tell whether the folder was sealed, and still holds every file as it was."""
    recorded = _read_manifest(folder)
    return recorded is not None and _holds(folder, recorded)


def publish(source: Path, destination: Path, listing: Listing | None = None) -> None:
    """Replace what was last published in `destination` by a copy of the files of `source`.

    Other files stay, and none is overwritten. Everything is copied before anything is removed.
    The JSON record at the top (`model.json`, `run.json`) is the first to go and the last to come,
    so a folder that has its record is whole. `listing` is that of `source`, if it is known.
    """
    new, old = listing or _listing(source), _read_manifest(destination) or {}
    if not needs_publishing(new, destination):
        return
    incoming = destination / _INCOMING
    try:
        for name in new:
            (incoming / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source / name, incoming / name)
        _write_manifest(destination, old | new)
        for name in sorted(old, key=_is_record, reverse=True):
            _remove(destination, name)
        for name in sorted(new, key=_is_record):
            (destination / name).parent.mkdir(parents=True, exist_ok=True)
            (incoming / name).replace(destination / name)
        _write_manifest(destination, new)
    finally:
        shutil.rmtree(incoming, ignore_errors=True)


def needs_publishing(listing: Listing, destination: Path) -> bool:
    """Tell whether `destination` lacks these files, and refuse to overwrite one of the user's."""
    old = _read_manifest(destination) or {}
    for name in sorted(listing.keys() - old.keys()):
        if (destination / name).exists() and not _holds(destination, {name: listing[name]}):
            raise SmtmineError(
                f"{destination / name} is in the way: move it, or choose another --out"
            )
    return listing != old or not _holds(destination, old)


@contextmanager
def _as_input(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(error.filename or path, error.strerror or str(error)) from error


def _is_record(name: str) -> bool:
    return "/" not in name and name.endswith(".json")


def _remove(folder: Path, name: str) -> None:
    """Delete a file, and the subfolders that this leaves empty."""
    (folder / name).unlink(missing_ok=True)
    with suppress(OSError):
        for parent in Path(name).parents[:-1]:
            (folder / parent).rmdir()


def _hash_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _listing(folder: Path) -> Listing:
    listing = {}
    for parent, subfolders, names in os.walk(folder, followlinks=True):
        subfolders[:] = [name for name in subfolders if not name.startswith(OWN_PREFIX)]
        for path in (Path(parent, name) for name in names if not name.startswith(OWN_PREFIX)):
            if path.is_file():
                listing[path.relative_to(folder).as_posix()] = _hash_file(path)
    return listing


def _holds(folder: Path, listing: Listing) -> bool:
    try:
        return all(_hash_file(folder / name) == hashed for name, hashed in listing.items())
    except OSError:
        return False


def _write_manifest(folder: Path, listing: Listing) -> None:
    draft = folder / f"{_MANIFEST}.new"
    draft.write_text(json.dumps({"format": _FORMAT, "files": listing}, sort_keys=True), "ascii")
    draft.replace(folder / _MANIFEST)


def _read_manifest(folder: Path) -> Listing | None:
    """Read a manifest; give None if it is missing or damaged, or names a file elsewhere."""
    try:
        manifest = json.loads((folder / _MANIFEST).read_bytes())
        version, listing = manifest["format"], dict(manifest["files"])
        paths = [PurePosixPath(name) for name in listing]
    except (OSError, ValueError, KeyError, TypeError):
        return None
    outside = any(path.is_absolute() or ".." in path.parts for path in paths)
    return None if outside or version != _FORMAT else listing
