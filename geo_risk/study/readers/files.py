"""The one gate to the disk: only plain local files of a bearable size, each with its checksum."""

import hashlib
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from geo_risk.common.errors import InputError, suggestion
from geo_risk.study import limits

_NOT_LOCAL = re.compile(r"^\s*(/vsi|//|/\?\?/|<|[a-z][\w+.-]+:/)|://", re.IGNORECASE)
_COMPANIONS = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg"),
    ".gpkg": (".gpkg-wal",),
    ".tab": (".dat", ".map", ".id", ".ind"),
    ".mif": (".mid",),
    **dict.fromkeys((".tif", ".tiff"), (".tfw", ".tifw", ".tiffw", ".wld")),
    ".png": (".pgw", ".pngw", ".wld"),
    **dict.fromkeys((".jpg", ".jpeg"), (".jgw", ".jpgw", ".jpegw", ".wld")),
}


@dataclass
class Files:
    """Finds the files that a study names, and remembers the SHA-256 of each."""

    folder: Path
    checksums: dict[Path, str] = field(default_factory=dict)

    def locate(self, name: str, largest_bytes: float = limits.LAYER_FILE_BYTES) -> Path:
        name = name.replace("\\", "/")
        if _NOT_LOCAL.search(name):
            raise InputError(f"found the address {name!r}; only local files are read: copy it beside the study")
        if re.search(r"[\b\t\n\f\r]", name):
            raise InputError(f"found {name!r}; in double quotes a backslash is an escape: write / between folders")
        return self.admit(self.folder / name, largest_bytes)

    def admit(self, path: Path, largest_bytes: float) -> Path:
        try:
            path = _existing(path).resolve()
            for part in (path, *companions(path).values()):
                refuse_larger(part.name, part.stat().st_size, largest_bytes)
                with part.open("rb") as stream:
                    self.checksums[part] = hashlib.file_digest(stream, "sha256").hexdigest()
        except InputError:
            raise
        except PermissionError:
            raise InputError(f"may not read {str(path)!r}; close the program that has it open, or copy it") from None
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"cannot read {str(path)!r}: {getattr(error, 'strerror', None) or error}") from None
        return path


def _existing(path: Path) -> Path:
    """A study written on Windows may spell a file's name in another case."""
    if path.is_file():
        return path
    if path.exists():
        raise InputError(f"{str(path)!r} is not a plain file")
    beside = [other.name for other in path.parent.iterdir() if other.is_file()] if path.parent.is_dir() else []
    alike = [name for name in beside if name.casefold() == path.name.casefold()]
    if len(alike) != 1:
        raise InputError(f"there is no file {str(path)!r}{suggestion(path.name, beside)}")
    return path.with_name(alike[0])


def companions(path: Path) -> dict[str, Path]:
    """The other files of a Shapefile, a MapInfo table or a picture, by their lower-case suffix."""
    suffixes = _COMPANIONS.get(path.suffix.lower(), ())
    # Windows ignores letter case. A name spelt as this file's is comes last, and wins.
    alike = (
        [other for other in path.parent.iterdir() if other.stem.casefold() == path.stem.casefold()] if suffixes else []
    )
    alike.sort(key=lambda other: (other.stem == path.stem, other.name))
    return {other.suffix.lower(): other for other in alike if other.suffix.lower() in suffixes and other.is_file()}


def refuse_larger(name: str, size_bytes: int, largest_bytes: float) -> None:
    if size_bytes > largest_bytes:
        advice = "move its rows to a layer's file" if name.endswith(".toml") else "keep only what lies near the site"
        raise InputError(
            f"{name} takes {size_bytes / limits.MEGABYTE:.0f} MB and the limit is "
            f"{largest_bytes / limits.MEGABYTE:.0f} MB; {advice}"
        )


@contextmanager
def open_archive(path: Path) -> Iterator[zipfile.ZipFile]:
    """A zip, KMZ or workbook. `zipfile` yields no more than the sizes that are checked here."""
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, OSError, NotImplementedError, ValueError):
        raise InputError(f"is damaged, locked by a password or not a {path.suffix} file; save it again") from None
    with archive:
        refuse_larger("unzipped, it", sum(member.file_size for member in archive.infolist()), limits.UNZIPPED_BYTES)
        yield archive


@contextmanager
def unreadable_as(kind: str) -> Iterator[None]:
    """Parsers raise anything at all on a damaged file."""
    try:
        yield
    except InputError:
        raise
    except MemoryError:
        raise InputError("does not fit in memory; keep only what lies near the site") from None
    except Exception as error:
        raise InputError(f"cannot be read as {kind}: {error or type(error).__name__}") from None


def choose_part(names: Sequence[str], wanted: str | None, word: str) -> str:
    """One of a file's layers or sheets. It is never guessed among several."""
    if wanted is None and len(names) == 1:
        return names[0]
    alike = [name for name in names if wanted is not None and name.strip().casefold() == wanted.strip().casefold()]
    if wanted in alike or len(alike) == 1:
        return wanted if wanted in alike else alike[0]
    if not names:
        raise InputError(f"has no {word}")
    found = f"has several {word}s" if wanted is None else f"has no {word} {wanted!r}"
    raise InputError(f'{found}; name one of {", ".join(names[:50])}, as "file:{word}" or under the key `layer`')
