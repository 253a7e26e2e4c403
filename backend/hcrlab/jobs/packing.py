"""Arrays as they are stored: .npz archives, which numpy reads without pickle."""

import io
import zipfile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hcrlab.arrays import Floats
from hcrlab.reading.archive import DAMAGED
from hcrlab.store.faults import damaged_value


def pack(**arrays: NDArray[Any]) -> bytes:
    """Only the arrays of few distinct values are compressed: the others would gain little, and slowly."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, array in arrays.items():
            content = io.BytesIO()
            np.save(content, array, allow_pickle=False)
            method = zipfile.ZIP_DEFLATED if name == "coarse" or array.dtype.kind == "U" else zipfile.ZIP_STORED
            archive.writestr(zipfile.ZipInfo(f"{name}.npy"), content.getvalue(), method, compresslevel=1)
    return out.getvalue()


def unpack(blob: bytes) -> dict[str, NDArray[Any]]:
    """The archive's checksums show any damage."""
    try:
        with zipfile.ZipFile(io.BytesIO(blob)) as archive:
            files = {name.removesuffix(".npy"): archive.read(name) for name in archive.namelist()}
    except DAMAGED:
        raise damaged_value() from None
    return {name: np.load(io.BytesIO(content), allow_pickle=False) for name, content in files.items()}


def split(values: Floats, precision: type[np.floating[Any]]) -> dict[str, NDArray[Any]]:
    """(statistic, om, replicate) for `pack`. Risks and counts, which repeat a few values, are always kept exact."""
    probe = np.sort(values.reshape(len(values), -1)[:, :200], axis=1)
    is_coarse = (np.diff(probe, axis=1) == 0).mean(axis=1) > 0.5 if probe.shape[1] > 1 else np.ones(len(values), bool)
    return {"is_coarse": is_coarse, "coarse": values[is_coarse], "fine": values[~is_coarse].astype(precision)}


def rejoin(arrays: dict[str, NDArray[Any]]) -> Floats:
    is_coarse = arrays["is_coarse"]
    values = np.empty((len(is_coarse), *arrays["coarse"].shape[1:]))
    values[is_coarse], values[~is_coarse] = arrays["coarse"], arrays["fine"]
    return values
