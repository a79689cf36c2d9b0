"""Files as pandas, NumPy and SciPy write them: read right, or refused with a way on that works."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from reference.files import DataError, DataSet, Layout, numbers, read_data, read_matrix

X = np.random.default_rng(0).normal(size=(12, 3)).round(3)
Y = np.repeat([0, 1, 2], [3, 4, 5])
FEATURES = pd.DataFrame(X, columns=list("abc"))
FRAME = FEATURES.assign(y=Y)
NAMED = FRAME.set_axis([f"s{i}" for i in range(12)])
INDEXES = {
    "range": pd.RangeIndex(100, 112, name="plot"),
    "repeated": [0, 1, 2] * 4,
    "times": np.arange(12) / 2,
    "levels": FRAME.set_index([pd.Index([1, 2] * 6), pd.RangeIndex(12)]).index,
}


def assert_whole(data):
    assert (data.X.tolist(), data.y.tolist()) == (X.tolist(), Y.tolist())


@pytest.fixture
def _parquet():
    pytest.importorskip("pyarrow")


@pytest.mark.parametrize(("name", "save"), [("t.csv", "to_csv"), ("t.xlsx", "to_excel")])
def test_a_sample_or_feature_that_is_all_missing_is_named(read, name, save):
    if name == "t.xlsx":
        pytest.importorskip("python_calamine")
    frame = FRAME.reindex(index=[0, 1, -1, *range(2, 12)], columns=list("azbcy"))
    data = read(lambda p: getattr(frame, save)(p, index=False, header=False), name, label="5")
    assert_whole(data)
    assert data.account.left_out == {"empty": ["row 3", "column 2"]}


@pytest.mark.usefixtures("_parquet")
@pytest.mark.parametrize("index", INDEXES)
def test_an_index_in_parquet_is_no_feature_and_is_named(read, index):
    data = read(FRAME.set_axis(INDEXES[index]).to_parquet)
    assert_whole(data)
    assert sum(map(len, data.account.left_out.values())) == 1 + (index == "levels")


@pytest.mark.usefixtures("_parquet")
@pytest.mark.parametrize("index", [pd.RangeIndex(3), [7157, 672, 1956]])
def test_an_index_in_parquet_is_no_sample_and_no_direction(read, write, index):
    genes = NAMED[list("abc")].T.set_axis(index).to_parquet
    assert_whole(read(genes, labels=NAMED.y[::-1].to_csv(), samples_in_columns=True))
    path = write(pd.DataFrame(X[:3, :2], index, ["p", "q"]).to_parquet)
    assert read_matrix(path, DataSet(X, Y), Layout()).tolist() == X[:3, :2].tolist()


@pytest.mark.usefixtures("_parquet")
@pytest.mark.parametrize("save", ["to_csv", "to_parquet"])
@pytest.mark.parametrize("step", [1, -1])
def test_labels_follow_the_index_and_another_order_gets_a_warning(read, save, step):
    data = read(getattr(FEATURES, save), labels=getattr(FRAME[["y"]][::step], save))
    assert_whole(data)
    assert ["another order" in each for each in data.account.warnings] == [True] * (step < 0)


@pytest.mark.usefixtures("_parquet")
def test_the_description_of_an_index_that_is_gone_is_ignored(read):
    import pyarrow.parquet

    table = pyarrow.Table.from_pandas(pd.concat([FRAME, FRAME], ignore_index=True)).slice(12)
    data = read(lambda path: pyarrow.parquet.write_table(table, path))
    assert_whole(data)
    assert not data.account.left_out


@pytest.mark.parametrize("label", [None, "y"])
def test_a_series_of_labels_keeps_its_heading(read, label):
    data = read(NAMED[list("abc")].to_csv(), labels=NAMED.y[::-1].to_csv(), label=label)
    assert_whole(data)
    assert data.account.labels_from == "column 2 ('y') of labels.txt, matched by name"
    assert list(data.account.left_out) == ["the samples' names"]


def genes(heading):
    return NAMED[list("abc")].T.set_axis(pd.Index([7157, 672, 1956], name=heading)).to_csv()


def test_numbered_genes_are_no_sample(read):
    given = {"labels": NAMED.y.to_csv(), "samples_in_columns": True}
    assert_whole(read(genes("GeneID"), **given))
    with pytest.raises(DataError, match=r"no label for 'locus'.*--ignore"):
        read(genes("locus"), **given)
    assert_whole(read(genes("locus"), ignored=("locus",), **given))


@pytest.mark.parametrize(
    ("text", "given", "words"),
    [
        (FRAME.set_axis(INDEXES["times"]).to_csv(), {}, "may be an identifier: column 1"),
        (FRAME.to_csv(), {"label": "a"}, "a label of their own"),
        (FEATURES.to_csv(index=False), {"labels": NAMED.y.to_csv()}, "in the same order"),
        (FRAME.to_csv(sep=";", decimal=","), {}, "decimal commas"),
    ],
)
def test_a_guess_is_shown(read, text, given, words):
    account = read(text, **given).account
    assert words in " ".join(account.warnings + account.read_as)


def to(save, *arguments, **options):
    def run(path):
        with path.open("wb") as file:
            save(file, *arguments, **options)

    return run


@pytest.mark.parametrize(
    ("content", "given", "message"),
    [
        (FEATURES.to_csv(), {"labels": pd.Series(Y).to_csv(index=False)}, "'0', is a heading"),
        (NAMED[list("abc")].T.to_csv(), {"labels": NAMED.y.to_csv()}, "add --samples-in-columns"),
        (FEATURES.to_csv(), {"labels": "0 0 0 1 1\n1 1 2 2 2\n2 2\n"}, "a line of its own"),
        (FEATURES.to_csv(), {"labels": to(np.save, np.eye(3)[Y])}, "argmax"),
        ("a,b,y\ncm,kg,\n1,2,p\n3,4,q\n", {}, "rest of row 2: if it is a second header"),
        (to(np.savetxt, FRAME, footer="end"), {"label": "4"}, "rest of row 13"),
        ("a,b,y\ninf,2,p\n3,4,q\n", {}, "not finite.*--ignore"),
        ("a,b,y\n,,p\n3,4,q\n", {}, r"drops 1 of 2\)\.$"),
        ("a,b,y\n,2,p\n3,,q\n", {}, r"Fill the gaps\.$"),
        (FRAME.to_csv(), {"ignored": ("a,b",)}, "The names are 'a', 'b', 'c', 'y'"),
        ("#1.2\n1\t2\nName\tDescription\ts\tt\ng\tna\t1\t2\n", {}, "CLS, as --labels"),
        (to(np.save, FRAME), {"label": "4"}, r"numpy\.savez"),
        (to(np.savez, X=np.ones((12, 2, 2)), y=Y), {}, "reshape"),
        (to(scipy.io.savemat, {"trees": {"X": X, "y": Y}}), {}, "-struct trees"),
    ],
    ids=range(14),
)
def test_a_message_names_the_way_on(read, content, given, message):
    with pytest.raises(DataError, match=message):
        read(content, **given)


@pytest.mark.usefixtures("_parquet")
@pytest.mark.parametrize(
    ("save", "result"),
    [
        (to(scipy.sparse.save_npz, scipy.sparse.csr_array(X)), "data.npy"),
        (to(scipy.sparse.save_npz, scipy.sparse.coo_array(X)), "data.npy"),
        (to(scipy.io.mmwrite, scipy.sparse.coo_array(X)), "data.npy"),
        (to(scipy.io.mmwrite, X), "data.npy"),
        (to(np.save, FRAME.to_records(index=False)), "data.csv"),
        (lambda path: FRAME.to_parquet(path, partition_cols=["y"]), "data.csv"),
    ],
)
def test_the_line_that_converts_a_file_works(read, write, monkeypatch, tmp_path, save, result):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(DataError) as raised:
        read(save, "FILE")
    exec(shlex.split(re.search("Run (.*) with its name", str(raised.value))[1])[2], {})
    labels = write(to(np.save, Y), "y.npy") if result == "data.npy" else None
    assert_whole(read_data(tmp_path / result, Layout(labels_file=labels)))


@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize("cell", ["1.500", "1,500", "1_0", " 2e3 ", "", "NA", "true", "inf", 2.5])
def test_a_row_is_read_as_its_cells_are(cell, decimal):
    expected = [7, numbers.value(cell, decimal)]
    np.testing.assert_array_equal(numbers.values(["7", cell], decimal), expected)
