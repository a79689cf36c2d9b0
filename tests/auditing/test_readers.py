"""Data files as people save them read as a clean one does, or the message says where and why."""

import io
import pickle
import tracemalloc
import zipfile

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from reference import load_reports
from reference.files import DataError, Layout, limits, read_data

X = np.array([[1.5, -2, 0.1], [1250.25, 3, 1e-7], [4, 0.5, 7], [2, 6, 1 / 3], [0, 1, 2]])
Y = [1, 0, 1, 2, 0]
LABELS = np.array(["Bär", "Fuchs", "Wolf"])[Y]
TABLE = pd.DataFrame(X, columns=["a", "b", "größe"]).assign(Tier=LABELS)
CLEAN = TABLE.to_csv(index=False)
NAMED = TABLE.set_axis([f"s{i}" for i in range(5)])
EUROPEAN = TABLE.to_csv(index=False, sep=";", decimal=",")


@pytest.fixture
def read(tmp_path):
    def run(content, name="data.csv", label="Tier", **layout):
        path = tmp_path / name
        if callable(content):
            content(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_data(path, Layout(label, **layout))

    return run


def assert_clean(data):
    np.testing.assert_array_equal(data.X, X)
    np.testing.assert_array_equal(data.y, Y)


TEXTS = {
    "clean": CLEAN,
    **{
        encoding: CLEAN.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": TABLE.to_csv(index=False, sep="\t"),
    "spaces": CLEAN.replace(",", "   "),
    "padded": CLEAN.replace(",", " ,\xa0"),
    "quoted": TABLE.to_csv(index=False, quoting=1),
    "semicolons": EUROPEAN,
    "quoted decimal commas": TABLE.to_csv(index=False, decimal=","),
    "thousands": EUROPEAN.replace("1250", "1.250").replace("-2", "\N{MINUS SIGN}2"),
    "declared": f"sep=;\n{EUROPEAN}",
    "title": f"Animals, by size\n\n{EUROPEAN}",
    "title that is the label": f"Tier,,,\n{CLEAN}",
    "title of two cells": f"Exported,2020-01-01\n{CLEAN}",
    "comments": f"# one\n# two, three\n{CLEAN}",
    "empty rows": "\n" + CLEAN.replace("\n", "\n,,,\n\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "sample names": NAMED.to_csv(),
    "sample names last": TABLE.assign(patient=NAMED.index).to_csv(index=False),
    "row numbers": TABLE.to_csv(),
    "id": TABLE.rename_axis("ID").to_csv(),
    "R's short header": NAMED.to_csv(sep="\t", index_label=False),
    "R's short header over numbers": TABLE.to_csv(sep=" ", index_label=False),
    "letter case": CLEAN.replace("Tier", " TIER"),
    "label first": TABLE[["Tier", "a", "b", "größe"]].to_csv(index=False),
    "decomposed": CLEAN.replace("Bär", "Ba\N{COMBINING DIAERESIS}r", 1),
    "numbers as labels": TABLE.assign(Tier=["9", "2", "9.0", "10", "2"]).to_csv(index=False),
}


@pytest.mark.parametrize("form", TEXTS)
def test_text_as_people_save_it(read, form):
    assert_clean(read(TEXTS[form]))


def test_a_label_in_a_legacy_code_page_is_found(read):
    text = "a,b,c,вид\n" + CLEAN.partition("\n")[2].replace("ä", "a")
    assert_clean(read(text.encode("cp1251"), label="ВИД"))


@pytest.mark.parametrize(
    "text",
    [
        NAMED.T.to_csv(),
        TABLE.T.to_csv(),
        TABLE.T.rename_axis("Gene").to_csv(),
        NAMED.T.assign(about=["one", "two", "three", ""]).to_csv(),
        NAMED.T.assign(gene=TABLE.columns).to_csv(index=False),
        TABLE.T.to_csv(header=False),
        "Expression\n" + NAMED.T.iloc[::-1].iloc[[0, 3, 2, 1]].rename_axis("gene").to_csv(sep="\t"),
    ],
)
def test_samples_in_columns(read, text):
    assert_clean(read(text, samples_in_columns=True))


def test_what_is_left_out_is_named_or_was_asked_for(read):
    table = NAMED.assign(sex=list("ffmmf"), batch=1, remarks=["", "checked", "", "", ""])
    data = read(table.to_csv(), ignored=("Batch",))
    assert_clean(data)
    assert data.account.left_out == {
        "text": ["column 1", "'sex'", "'remarks'"],
        "by --ignore": ["'batch'"],
    }
    genes = NAMED.T.assign(about="some text").to_csv()
    assert_clean(read(genes, samples_in_columns=True, ignored=("about",)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("0.5", ""), r"1 value is missing: column 2 \('b'\) in row 4\."),
        ("Title\n\n" + CLEAN.replace("0.5", "NA"), r"missing: column 2 .* in row 6"),
        (CLEAN.replace("0.5", "abc"), r"row 4, column 2 \('b'\) holds 'abc': that is not a num"),
        (CLEAN.replace("0.5", "1_0"), "'1_0': that is not a number"),
        (CLEAN.replace("0.5", "1e999"), "row 4, column 2 .*not finite"),
        (CLEAN.replace("0.5", '"0,5"'), r"row 4, column 2 .*decimal mark is '\.'"),
        (CLEAN.replace("0.5", "0,5"), "row 4, column 5 holds 'Fuchs', and has no heading"),
        (CLEAN.replace("Wolf", ""), "missing: the label in row 5"),
        (CLEAN.replace("Wolf", "fuchs"), "row 5.*row 2.*one class or two"),
        (CLEAN.replace("Tier", "Art"), "no column is named 'Tier'. The names are 'a', 'b'"),
        (CLEAN.replace("a,b", "Tier,b"), "column 1 and column 4 are both named"),
        (TABLE.assign(c=list("ffm1f")).to_csv(index=False), r"row 2, column 5 .*--ignore"),
        (CLEAN.replace("Wolf", '"Wolf'), "row 5: a cell runs on to row 6. Look for a quote"),
        (TABLE.assign(a=[f"{i} cm" for i in range(5)]).to_csv(index=False), "'0 cm'"),
        (NAMED.T.to_csv(), "add --samples-in-columns"),
        ("a;Tier\n1,234;x\n2;y\n", "row 2, column 1 .*--decimal"),
        ("a;Tier\n1.234;x\n2;y\n", "row 2, column 1 .*--decimal"),
        ("a,Tier\n1,x\n2,x\n", "two classes"),
        ("a,Tier\n", "no samples"),
        ("Tier\nx\ny\n", "no features"),
        ("\n\n", "empty"),
        (b"\x00\x01\x00\x00\x00\x00\x02\x00", "neither text nor"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 and so on", "damaged, or no workbook"),
    ],
)
def test_the_message_names_the_place_and_the_cause(read, text, message):
    with pytest.raises(DataError, match=message):
        read(text)


def test_a_place_is_the_files_own_when_samples_are_columns(read):
    with pytest.raises(DataError, match=r"row 3 \('b'\), column 4 holds 'x'"):
        read(NAMED.T.to_csv().replace("0.5", "x"), samples_in_columns=True)


@pytest.mark.parametrize(("decimal", "first"), [(",", 1.234), (".", 1234)])
def test_an_option_settles_the_decimal_mark(read, decimal, first):
    assert read("a;Tier\n1,234;x\n2;y\n", decimal=decimal).X[0, 0] == first


def test_workbooks(read):
    pytest.importorskip("python_calamine")

    def sheets(**tables):
        def save(path):
            with pd.ExcelWriter(path, engine="openpyxl") as book:
                pd.DataFrame({"Notes": ["none"]}).to_excel(book, sheet_name="notes")
                for name, table in tables.items():
                    table.to_excel(book, sheet_name=name, startrow=2, startcol=1)
                    book.sheets[name]["A1"] = "A title"

        return save

    assert_clean(read(sheets(one=NAMED), "data.xlsx"))
    assert_clean(read(sheets(one=NAMED.astype(str)), "data.xlsx"))
    assert_clean(read(sheets(one=NAMED.T), "data.xlsx", samples_in_columns=True))
    assert_clean(read(sheets(one=TABLE[:3], two=TABLE), "data.xlsx", sheet="Two"))
    with pytest.raises(DataError, match=r"'one', 'two'\. Name its --sheet"):
        read(sheets(one=TABLE, two=TABLE), "data.xlsx")
    with pytest.raises(DataError, match=r"missing: column 4 \('b'\) in row 6"):
        read(sheets(one=TABLE.replace(0.5, np.nan)), "data.xlsx")


def npz(**arrays):
    return lambda path: np.savez_compressed(path, **arrays)


def mat(version="5", **arrays):
    return lambda path: scipy.io.savemat(path, arrays, format=version)


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("data.npz", npz(X=X, Tier=LABELS)),
        ("data.npz", npz(data=np.asfortranarray(X), tier=np.array(Y)[:, None], genes=list("abc"))),
        ("data.npz", npz(X=X, other=X + 1, Tier=np.char.encode(LABELS, "latin-1"))),
        ("data.mat", mat(fea=X, Tier=np.array(Y, dtype=float))),
        ("data.mat", mat("4", fea=X, Tier=np.array(Y, dtype=float))),
        ("data.mat", mat(fea=scipy.sparse.csc_array(X), Tier=LABELS.astype(object))),
        ("data.mat", mat(fea=X, Tier=LABELS, about={"year": 1})),
    ],
)
def test_arrays(read, name, save):
    assert_clean(read(save, name))


def test_matlab_7_3(read):
    h5py = pytest.importorskip("h5py")

    def save(path):
        with h5py.File(path, "w", userblock_size=512) as file:
            file["X"], file["Tier"] = X.T, np.array([Y], dtype=float)
        with path.open("r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")

    assert_clean(read(save, "data.mat"))


def test_arrays_with_samples_in_columns(read):
    assert_clean(read(npz(X=X.T, Tier=Y), "data.npz", samples_in_columns=True))


@pytest.mark.parametrize(
    ("save", "message"),
    [
        (npz(X=X, y=Y), r"'X' \(5 x 3\), 'y' \(5\). Give the array of classes as --label"),
        (npz(X=X.T, Tier=Y), "Add --samples-in-columns"),
        (npz(a=X, b=X, Tier=Y), "Call the data X"),
        (npz(X=np.where(X == 0.5, np.nan, X), Tier=Y), "missing: column 2 in row 3"),
        (npz(X=X * 1j, Tier=Y), "complex128"),
        (npz(X=X, Tier=[0, 1, np.nan, 0, 1]), "missing: the label in row 3"),
    ],
)
def test_wrong_arrays_name_the_cause(read, save, message):
    with pytest.raises(DataError, match=message):
        read(save, "data.npz")


def test_nothing_is_unpickled(read, tmp_path):
    class Marks:
        def __reduce__(self):
            return (tmp_path / "unpickled").touch, ()

    with pytest.raises(DataError, match="nothing is ever unpickled"):
        read(npz(X=X, Tier=np.array([Marks()] * 5)), "data.npz")
    with pytest.raises(DataError, match="a pickle"):
        read(pickle.dumps(Marks()), "data.npz")
    assert not (tmp_path / "unpickled").exists()


def declaring(shape):
    """Return a writer of a small npz file whose header declares a large X."""

    def save(path):
        with zipfile.ZipFile(path, "w") as archive:
            for name, declared in (("X", shape), ("Tier", shape[:1])):
                header = {"descr": "<f8", "fortran_order": False, "shape": declared}
                np.lib.format.write_array_header_1_0(file := io.BytesIO(), header)
                archive.writestr(f"{name}.npy", file.getvalue())

    return save


def holes(path):
    with path.open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)


@pytest.mark.parametrize(
    ("name", "save", "message"),
    [
        ("data.npz", declaring((1000, 10**6)), "200,000,000 cells"),
        ("data.npz", declaring((10_001, 10_001)), "at most 10,000"),
        ("data.mat", mat(X=scipy.sparse.csc_array((10**5, 10**4)), Tier=np.ones(10**5)), "cells"),
        ("data.csv", holes, "bytes, and the limit is"),
        ("data.csv", "Tier" + "," * 30_000 + "last\n" + "1\n" * 10_000, "cells"),
        ("data.csv", "a,Tier\n" + "".join(f"1,{i}\n" for i in range(501)), "501 different labels"),
    ],
    ids=range(6),
)
def test_a_size_past_the_limit_is_refused_before_the_memory_is_taken(read, name, save, message):
    tracemalloc.start()
    try:
        with pytest.raises(DataError, match=message):
            read(save, name)
        assert tracemalloc.get_traced_memory()[1] < 20 * 2**20
    finally:
        tracemalloc.stop()


def test_text_is_counted_before_it_is_parsed_and_a_workbook_as_it_is(read, monkeypatch):
    pytest.importorskip("python_calamine")
    monkeypatch.setattr(limits, "MOST_CELLS", 10)
    with pytest.raises(DataError, match="10 cells"):
        read(TABLE.to_excel, "data.xlsx")
    monkeypatch.setattr("csv.reader", None)
    with pytest.raises(DataError, match="10 cells"):
        read(CLEAN)


def test_the_command_audits_a_file(command, tmp_path):
    path, out = tmp_path / "zoo.csv", tmp_path / "out.json"
    NAMED.rename_axis("name").to_csv(path, sep=";", decimal=",", encoding="cp1252")
    code, printed = command("audit", "fast", "--data", path, "--label", "tier", "--json", out)
    assert "zoo.csv: 5 samples of 3 features in 3 classes features a, b, größe" in printed
    assert "classes Bär (2), Fuchs (2), Wolf (1)" in printed
    assert "left out text: 'name'" in printed
    assert (code, {each.case for each in load_reports(out)[0].findings}) == (0, {"zoo.csv"})
    code, printed = command("audit", "fast", "--data", path, "--label", "tier", "--html", path)
    assert (code, "names it twice" in printed) == (2, True)
