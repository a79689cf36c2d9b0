"""What is peculiar to a format, and what reading costs."""

import gzip
import io
import struct
import sys
import tarfile
import zipfile
import zlib

import numpy as np
import pandas as pd
import pytest
import scipy.io

from reference.files import DataError, Layout, block, limits, read_data
from tests.memory import peak_bytes

X = np.array([[1.5, 2, 0.25], [4, 0.5, 7], [2, 6, 1], [0.5, 1, 2]])
Y = np.array([0, 1, 0, 1])
FRAME = pd.DataFrame(X, columns=list("abc")).assign(y=Y)


def mat(**variables):
    scipy.io.savemat(file := io.BytesIO(), variables)
    return file.getvalue()


def test_x_is_the_data_even_where_another_matrix_fits(read):
    content = mat(X=X.T, y=Y, folds=np.ones((4, 2)))
    with pytest.raises(DataError, match="Add --samples-in-columns"):
        read(content)
    data = read(content, samples_in_columns=True)
    assert data.X.tolist() == X.tolist()
    assert data.account.read_as == ["the variable 'X' (3 x 4)"]
    assert data.account.left_out == {"other variables": ["'folds' (4 x 2)"]}
    warnings = read(mat(genes=X.T, y=Y, folds=np.full((4, 2), 0.5))).account.warnings
    assert warnings == ["if the data is 'genes', add --samples-in-columns"]


def matlab_string(name, compress):
    """Return a variable laid out as MATLAB's objects are: no shape, and three names."""

    def element(kind, content):
        if kind == 1 and len(content) <= 4:
            return struct.pack("<HH4s", kind, len(content), content)
        return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)

    names = b"".join(element(1, each) for each in (name.encode(), b"MCOS", b"string"))
    handle = mat(h=np.ones((6, 1), "uint32"))[128:]
    plain = element(14, element(6, struct.pack("<II", 17, 0)) + names + handle)
    packed = zlib.compress(plain)
    return struct.pack("<II", 15, len(packed)) + packed if compress else plain


@pytest.mark.parametrize(("name", "compress"), [("who", False), ("species", True)])
def test_a_matlab_object_does_not_hide_the_other_variables(read, name, compress):
    plain = mat(X=X, y=Y)
    content = plain[:128] + matlab_string(name, compress) + plain[128:]
    data = read(content)
    assert (data.X.tolist(), data.account.left_out) == (
        X.tolist(),
        {"other variables": [repr(name)]},
    )
    with pytest.raises(DataError, match=f"'{name}' is a MATLAB object. Save it as"):
        read(content, label=name)


@pytest.mark.parametrize(("at", "byte"), [(176, 99), (176, 14), (145, 8)])
def test_damage_that_would_crash_scipy_is_found_first(read, at, byte):
    """These are the type of X's values, and the flag that gives it an imaginary part."""
    content = bytearray(mat(X=X, y=Y))
    content[at] = byte
    with pytest.raises(DataError, match="does not have the parts that it declares"):
        read(bytes(content))


def test_arrays_take_labels_by_name(read):
    def save(path):
        np.savez(path, X=X, names=list("pqrs"))

    assert read(save, "data.npz", labels="s,b\nr,a\nq,b\np,a\n").y.tolist() == Y.tolist()


@pytest.mark.parametrize(
    ("engine", "results"), [("openpyxl", None), ("xlsxwriter", None), ("xlsxwriter", [3, 0, 4, 1])]
)
def test_formulas_count_only_if_they_were_computed(read, engine, results):
    pytest.importorskip("python_calamine")
    pytest.importorskip(engine)

    def save(path):
        with pd.ExcelWriter(path, engine=engine) as book:
            FRAME.assign(d=[f"=2*A{i}" for i in range(2, 6)]).to_excel(book, index=False)
            for i, result in enumerate(results or (), start=1):
                book.sheets["Sheet1"].write_formula(i, 4, f"=2*A{i + 1}", None, result)

    if results:
        assert read(save, "data.xlsx").X[:, 3].tolist() == results
        return
    with pytest.raises(DataError, match=r"row 2, column 5 \('d'\).*never computed"):
        read(save, "data.xlsx")
    assert read(save, "data.xlsx", ignored=("d",)).X.tolist() == X.tolist()


@pytest.mark.skipif(sys.platform != "linux", reason="others do not enforce the limit on memory")
def test_a_far_cell_in_a_workbook_does_not_end_the_command(read):
    pytest.importorskip("python_calamine")

    def save(path):
        with pd.ExcelWriter(path, engine="openpyxl") as book:
            FRAME.to_excel(book)
            book.sheets["Sheet1"]["ZZ100000"] = "stray"

    with pytest.raises(DataError, match=r"memory ran out\. Look for a cell far from the table"):
        read(save, "data.xlsx")


def test_parquet_keeps_its_type_and_its_gaps(read):
    pytest.importorskip("pyarrow")
    data = read(FRAME.astype("float32").set_axis([5, 3, 9, 1]).to_parquet)
    assert (data.X.tolist(), data.stored_as) == (X.tolist(), "float32")
    assert data.account.left_out == {"the samples' numbers": ["'__index_level_0__'"]}
    with pytest.raises(DataError, match=r"missing: column 2 \('b'\) in row 3"):
        read(FRAME.replace(6, np.nan).to_parquet)


@pytest.mark.parametrize(
    ("start", "module"), [(b"PAR1\0", "pyarrow"), (b"\xd0\xcf\x11\xe0", "python_calamine")]
)
def test_a_missing_library_is_named_with_its_extra(read, monkeypatch, start, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(DataError, match=f'pip install {module.replace("_", "-")}.*"tables"'):
        read(start)
    assert read("PAR1,y\n0.5,a\n1,b\n").features == ("PAR1",)


def tarred(path):
    with tarfile.open(path, "w:gz") as archive:
        archive.addfile(tarfile.TarInfo("table.csv"))


def two_files(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("train.csv", "")
        archive.writestr("test.csv", "")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FRAME.to_json(), "JSON. Run .*read_json"),
        (lambda path: FRAME.to_stata(path, version=118), "Stata file. Run .*read_stata"),
        (FRAME.to_stata, "Stata file"),
        (gzip.compress(b"X\n\0\0\0\3"), "R object. Run .*readRDS"),
        (tarred, "tar archive. Run tar -xf"),
        (two_files, "'train.csv', 'test.csv'. Unzip it"),
        ("#1.2\n2\t2\nName\tDescription\tp\tq\ng\tna\t1\t2\n", "declares 2 genes .* has 1 and 2"),
        ("#1.2\n1\t2\nName\tDescription\tp\tq\ng\tna\t1\t2\n", "--labels"),
        ("!Sample_title\tp\tq\n!series_matrix_table_begin\nID_REF\tp\tq\ng\t1\t2\n", "cut short"),
        ("@relation r\n@attribute a real\n@attribute k {p}\n@data\n1,p,2\n", "row 5 has 3 values"),
        (mat(X=X, y=Y)[:-9], "cut short"),
    ],
    ids=lambda each: each[:12] if isinstance(each, str) else "",
)
def test_what_is_not_read_is_named(read, content, message):
    with pytest.raises(DataError, match=message):
        read(content)


def test_unpacking_stops_at_the_limit(read, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 1000)
    with pytest.raises(DataError, match="unpacks to"):
        read(gzip.compress(bytes(10_000)))


def test_running_out_of_memory_is_called_that(read, monkeypatch):
    monkeypatch.setattr(block, "read", lambda *_: np.empty(2**59))
    with pytest.raises(DataError, match="the memory ran out"):
        read(FRAME.to_csv())


@pytest.mark.parametrize("samples_in_columns", [False, True])
def test_text_takes_under_16_bytes_a_cell(write, samples_in_columns):
    frame = pd.DataFrame(np.random.default_rng(0).integers(999, size=(400, 400)) / 8)
    frame = frame.add_prefix("f").assign(y=["a", "b"] * 200)
    path = write((frame.T if samples_in_columns else frame).to_csv())
    peak, data = peak_bytes(lambda: read_data(path, Layout(None, samples_in_columns)))
    assert peak < 16 * data.X.size == 16 * 400**2
