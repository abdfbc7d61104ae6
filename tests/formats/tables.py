"""One table, given as named columns, in each format that can hold it."""

import json
from pathlib import Path

import h5py
import numpy as np
import openpyxl
from scipy.io import savemat


def _rows(columns):
    return list(zip(*(each.tolist() for each in columns.values()), strict=True))


def _lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def _csv(path, columns):
    path.write_text(_lines([columns, *_rows(columns)]))


def _european(path, columns):
    path.write_text(_lines([columns, *_rows(columns)], ";").replace(".", ","))


def _transposed(path, columns):
    path.write_text(_lines([name, *each.tolist()] for name, each in columns.items()))


def _excel(path, columns):
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [list(columns), *_rows(columns)]:
        sheet.append(row)
    book.save(path)


def _records(path, columns):
    path.write_text(json.dumps([dict(zip(columns, row, strict=True)) for row in _rows(columns)]))


def _structured(path, columns):
    np.save(path, np.rec.fromarrays(list(columns.values()), names=list(columns)))


def _named_matrix(path, columns):
    savemat(path, {"data": np.transpose(list(columns.values())), "columns": list(columns)})


def _hdf5(path, columns):
    with h5py.File(path, "w") as file:
        file["data"] = np.array(list(columns.values()))
        file["data"].attrs["channel_names"] = list(columns)


def _vectors(path, columns):
    np.savez(path, **columns)


WRITERS = {
    "a.csv": _csv,
    "european.txt": _european,
    "transposed.csv": _transposed,
    "a.xlsx": _excel,
    "a.json": _records,
    "a.npy": _structured,
    "a.mat": _named_matrix,
    "a.h5": _hdf5,
    "a.npz": _vectors,
}


def written(name, columns):
    WRITERS[name](Path(name), columns)
    return Path(name)
