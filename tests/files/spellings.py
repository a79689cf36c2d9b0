"""One table, saved in every way that the audit reads.

A spelling saves the table at a path, and returns the options that a user would have to give.
"""

import bz2
import gzip
import lzma
import zipfile
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse


@dataclass
class Table:
    X: np.ndarray
    y: np.ndarray
    classes: list
    """Sorted."""
    features: list

    @property
    def labels(self):
        return [self.classes[i] for i in self.y]

    @property
    def samples(self):
        return [f"s-{i}" for i in range(len(self.y))]

    def frame(self, labelled=True):
        frame = pd.DataFrame(self.X, index=self.samples, columns=self.features)
        return frame.assign(y=self.labels) if labelled else frame


def csv(table, path, options=None, change=lambda frame: frame, **keywords):
    change(table.frame()).to_csv(path, **keywords)
    return options or {}


def no_header(table, path, **keywords):
    table.frame().to_csv(path, header=False, index=False, **keywords)
    # A sample such as 0, 1, 2 could be a header, and then the command asks.
    is_whole = (table.X[0] == np.round(table.X[0])).all()
    return {"label": str(len(table.features) + 1), "has_header": False if is_whole else None}


def savetxt(table, path, delimiter):
    header = delimiter.join([*(f"f{j}" for j in range(len(table.features))), "y"])
    np.savetxt(path, np.c_[table.X, table.y], delimiter=delimiter, header=header)
    return {}


def compressed(table, path, compress):
    path.write_bytes(compress(table.frame().to_csv().encode()))
    return {}


def zipped(table, path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("folder/table.csv", table.frame().to_csv())
        archive.writestr("__MACOSX/folder/._table.csv", b"\0\5")
    return {}


def parquet(table, path):
    pytest.importorskip("pyarrow")
    table.frame().to_parquet(path, write_page_checksum=True)
    return {}


def workbook(table, path, engine):
    pytest.importorskip("python_calamine")
    pytest.importorskip(engine)
    with path.open("wb") as file:
        table.frame().to_excel(file, engine=engine, startrow=1, startcol=2)
    return {}


def xls(table, path):
    pytest.importorskip("python_calamine")
    book = pytest.importorskip("xlwt").Workbook()
    sheet, frame = book.add_sheet("table"), table.frame()
    for i, row in enumerate([frame.columns, *frame.to_numpy()]):
        for j, cell in enumerate(row):
            sheet.write(i, j, cell)
    book.save(path)
    return {}


def arff(table, path, sparse=False):
    lines = ["% made by a test", "@RELATION 'a table'"]
    lines += [f"@attribute {name!r} numeric" for name in table.features]
    lines += [f"@attribute kind {{{','.join(map(repr, table.classes))}}}", "@data"]
    for row, label in zip(table.X.tolist(), table.labels, strict=True):
        cells = [*row, label]
        pairs = [f"{j} {x!r}" for j, x in enumerate(cells) if x not in (0, table.classes[0])]
        lines.append(f"{{{', '.join(pairs)}}}" if sparse else ",".join(map(repr, cells)))
    path.write_text("\n".join(lines), "utf-8")
    return {}


def libsvm(table, path, first):
    # The format shows a first or last feature only if some line has it, so the first has all.
    lines = [
        " ".join([str(label), *(f"{j + first}:{x!r}" for j, x in enumerate(row) if x or not i)])
        for i, (row, label) in enumerate(zip(table.X.tolist(), table.y, strict=True))
    ]
    path.write_text("\n".join(lines) + "\n")
    return {}


def gct_with_cls(table, path):
    (n, m), genes = table.X.shape, table.frame(labelled=False).T.rename_axis("Name")
    genes.insert(0, "Description", ["5 prime end", *["na"] * (m - 1)], allow_duplicates=True)
    path.write_text(f"#1.2\n{m}\t{n}\n" + genes.to_csv(sep="\t"), "utf-8")
    k, cls = len(table.classes), path.with_name("labels.cls")
    names = " ".join(f"c{i}" for i in range(k))
    cls.write_text(f"{n} {k} 1\n# {names}\n{' '.join(map(str, table.y))}\n")
    return {"labels_file": cls}


def gct_1_3(table, path):
    (n, m), genes = table.X.shape, table.frame().T.rename_axis("id")
    genes = genes.iloc[[m, *range(m)]]
    genes.insert(0, "length", ["na", *range(100, 100 + m)])
    path.write_text(f"#1.3\n{m}\t{n}\t1\t1\n" + genes.to_csv(sep="\t"), "utf-8")
    return {}


def geo(table, path):
    def line(name, cells):
        return "\t".join([name, *(f'"{cell}"' for cell in cells)]) + "\n"

    text = line("!Series_title", ["A study"]) + "\n" + line("!Sample_title", table.samples)
    text += line("!Sample_characteristics_ch1", [f"tissue: {x}" for x in table.labels])
    text += line("!Sample_characteristics_ch1", [f"age: {30 + i}" for i in range(len(table.y))])
    genes = table.frame(labelled=False).T.rename_axis("ID_REF").to_csv(sep="\t", quoting=2)
    text += f"!series_matrix_table_begin\n{genes}!series_matrix_table_end\n"
    path.write_bytes(gzip.compress(text.encode()))
    return {"label": "tissue"}


def genes_with_named_labels(table, path):
    table.frame(labelled=False).T.to_csv(path, sep="\t")
    table.frame()[["y"]][::-1].to_csv(labels := path.with_name("labels.csv"))
    return {"samples_in_columns": True, "labels_file": labels}


def npy_with_listed_labels(table, path):
    with path.open("wb") as file:
        np.save(file, table.X)
    (labels := path.with_name("labels.txt")).write_text("\n".join(table.labels), "utf-8")
    return {"labels_file": labels}


def npz(table, path):
    with path.open("wb") as file:
        np.savez_compressed(file, X=table.X, y=table.labels)
    return {}


def matlab(table, path, form=np.asarray, **keywords):
    with path.open("wb") as file:
        scipy.io.savemat(file, {"X": form(table.X), "y": table.y}, **keywords)
    return {}


def matlab_with_cells(table, path):
    with path.open("wb") as file:
        variables = {"X": scipy.sparse.csc_array(table.X), "y": np.array(table.labels, object)}
        scipy.io.savemat(file, variables)
    return {}


def matlab_7_3(table, path):
    with pytest.importorskip("h5py").File(path, "w", userblock_size=512) as file:
        file["X"], file["y"] = table.X.T, table.y[None]
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    return {}


COMMA = {"decimal": ","}
"""Said outright, since a table whose only fraction is 1,125 does not show it."""
WITH_CHECKSUMS = {
    "gzip": partial(compressed, compress=gzip.compress),
    "bzip2": partial(compressed, compress=bz2.compress),
    "xz": partial(compressed, compress=lzma.compress),
    "zip": zipped,
    "geo": geo,
    "npz": npz,
    "xlsx": partial(workbook, engine="openpyxl"),
    "xlsx by XlsxWriter": partial(workbook, engine="xlsxwriter"),
    "ods": partial(workbook, engine="odf"),
    "matlab 7": partial(matlab, do_compression=True),
    "matlab 7, sparse": partial(matlab, form=scipy.sparse.csc_array, do_compression=True),
}
SPELLINGS = WITH_CHECKSUMS | {
    "csv": partial(csv, index=False),
    "csv with names": csv,
    "quoted": partial(csv, quoting=1),
    "tabs": partial(csv, sep="\t", lineterminator="\r\n", encoding="utf-16"),
    "bars": partial(csv, sep="|"),
    "semicolons": partial(csv, options=COMMA, sep=";", decimal=",", encoding="utf-8-sig"),
    "R": partial(csv, sep=" ", index_label=False, quoting=2),
    "R with commas": partial(csv, options=COMMA, sep=" ", index_label=False, decimal=","),
    "columns": partial(csv, options={"samples_in_columns": True}, change=pd.DataFrame.transpose),
    "no header": no_header,
    "no header, tabs": partial(no_header, sep="\t"),
    "savetxt": partial(savetxt, delimiter=" "),
    "savetxt with commas": partial(savetxt, delimiter=","),
    "parquet": parquet,
    "xls": xls,
    "arff": arff,
    "sparse arff": partial(arff, sparse=True),
    "libsvm": partial(libsvm, first=1),
    "libsvm from 0": partial(libsvm, first=0),
    "gct with cls": gct_with_cls,
    "gct 1.3": gct_1_3,
    "genes with named labels": genes_with_named_labels,
    "npy with listed labels": npy_with_listed_labels,
    "matlab 5": matlab,
    "matlab 5, sparse, with cells": matlab_with_cells,
    "matlab 7.3": matlab_7_3,
}
