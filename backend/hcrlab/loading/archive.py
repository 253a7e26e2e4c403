"""A fishery as one file: a zip of its folder."""

import io
import zipfile
from pathlib import PurePosixPath

from hcrlab.errors import InputError
from hcrlab.fishery.fishery import Fishery
from hcrlab.fishery.folder import DEFINITION
from hcrlab.loading.files import files_of, read_files
from hcrlab.reading import unpack

UNIX = 3


def to_archive(fishery: Fishery) -> bytes:
    """The same fishery gives the same bytes, whenever it is written."""
    return zipped(files_of(fishery))


def zipped(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)  # dated 1980
            entry.create_system, entry.external_attr = UNIX, 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def from_archive(name: str, content: bytes) -> Fishery:
    return read_files(unzipped(name, content))


def unzipped(name: str, content: bytes) -> dict[str, bytes]:
    """The files beside the archive's fishery.toml, which may lie in a folder within it."""
    files = {PurePosixPath(path.replace("\\", "/")): data for path, data in unpack(name, content).items()}
    folders = [path.parent for path in files if path.name.lower() == DEFINITION and "__MACOSX" not in path.parts]
    if len(folders) != 1:
        raise InputError(name, f"must hold one {DEFINITION}, and holds {len(folders) or 'none'}")
    return {path.name: data for path, data in files.items() if path.parent == folders[0]}
