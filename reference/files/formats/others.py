"""Formats that are not read, each with the line that converts it."""

import re

from reference.files.cells import DataError


def _pandas(call: str) -> str:
    return f"python -c \"import pandas as pd; {call}.to_csv('data.csv')\""


def _r(expression: str) -> str:
    return f"Rscript -e 'write.csv({expression}, \"data.csv\")'"


def _dense(call: str) -> str:
    save = f"numpy.save('data.npy', scipy.sparse.coo_array({call}).toarray())"
    return f'python -c "import numpy, scipy; {save}"'


SPARSE = "a sparse matrix of SciPy", _dense("scipy.sparse.load_npz('FILE')")
RECORDS = "an array of records", _pandas("import numpy; pd.DataFrame(numpy.load('FILE'))")
PARQUET_FOLDER = "a folder of Parquet files", _pandas("pd.read_parquet('FILE')")
FORMATS = {
    rb"%%MatrixMarket": ("a Matrix Market file", _dense("scipy.io.mmread('FILE', spmatrix=False)")),
    rb"\x80[\x02-\x05]": (
        "a pickle, which can run any code (so go on only if you trust it)",
        _pandas("pd.DataFrame(pd.read_pickle('FILE'))"),
    ),
    rb"X\n\0\0\0": ("an R object", _r('readRDS("FILE")')),
    rb"RD[XA][23]\n": ("an R workspace", _r('get(load("FILE")[1])')),
    rb"ARROW1\0|FEA1.{0,8}\0": ("a Feather file", _pandas("pd.read_feather('FILE')")),
    rb"\x89HDF": (
        "an HDF5 file",
        "python -c \"import h5py, numpy; f = h5py.File('FILE'); "
        "numpy.savez('data.npz', X=f['X'], y=f['y'])\" or, for h5ad, "
        "python -c \"import anndata; a = anndata.read_h5ad('FILE'); "
        "a.to_df().join(a.obs).to_csv('data.csv')\"",
    ),
    rb"\$FL[23]": ("an SPSS file", _pandas("pd.read_spss('FILE')")),
    rb"<stata_dta>|[\x71-\x73][\x01\x02]\x01\0": ("a Stata file", _pandas("pd.read_stata('FILE')")),
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}": ("a SAS file", _pandas("pd.read_sas('FILE')")),
    rb"SQLite format 3\0": (
        "an SQLite database",
        "sqlite3 -header -csv FILE 'select * from TABLE' > data.csv",
    ),
    rb'\s*(?:\[\s*[\[{]|\{\s*")': (
        "JSON",
        _pandas("pd.read_json('FILE')") + " (with lines=True for a record a line)",
    ),
    rb"(?i:\s*<(?:!doctype html|html|table))": ("a web page", _pandas("pd.read_html('FILE')[0]")),
    rb"\s*<\?xml": ("XML", _pandas("pd.read_xml('FILE')")),
    rb"# Created by Octave": ("Octave's text", "octave --eval 'load FILE; save -v7 data.mat'"),
    rb"%PDF": ("a PDF document", "pdftotext -layout FILE data.txt"),
    rb"\x28\xb5\x2f\xfd": ("compressed with Zstandard", "zstd -d FILE"),
    rb"7z\xbc\xaf|Rar!\x1a": ("a 7z or RAR archive", "7z x FILE"),
    rb".{257}ustar[\0 ]": ("a tar archive", "tar -xf FILE"),
}


def refuse(start: bytes) -> None:
    for pattern, (what, line) in FORMATS.items():
        if re.match(pattern, start.removeprefix(b"\xef\xbb\xbf"), re.DOTALL):
            raise refusal(what, line)


def refusal(what: str, line: str) -> DataError:
    return DataError(f"it is {what}. Run {line} with its name for FILE, and use the result")
