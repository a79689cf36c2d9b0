"""No sample or column of a table is dropped, added or guessed unseen."""

import numpy as np
import pytest

from reference.files import DataError, DataSet, Layout, read_matrix
from reference.files.reading import Account

ROWS = "2.5,7.25,oak\n1.5,6.5,elm\n3.5,8.5,oak\n0.5,9.5,elm\n4.5,5.5,elm\n"
X = [[2.5, 7.25], [1.5, 6.5], [3.5, 8.5], [0.5, 9.5], [4.5, 5.5]]
Y = [1, 0, 1, 0, 0]
CODED = ROWS.replace("oak", "1").replace("elm", "0")


def beside(heading, cells, rows=f"a,b,y\n{ROWS}"):
    return "".join(f"{c},{row}\n" for c, row in zip([heading, *cells], rows.split(), strict=True))


def assert_whole(data):
    assert (data.X.tolist(), data.y.tolist()) == (X, Y)


@pytest.mark.parametrize(
    ("text", "label", "has_header"),
    [
        (ROWS, "3", False),
        (CODED, "3", False),
        (f"Trees\n# in metres\n{ROWS}", "3", False),
        (ROWS.replace(",", " "), "3", False),
        (beside("t0", ["t1", "t2", "t3", "t4"], ROWS), "4", False),
        (f"a,b,kind\n{ROWS}", "3", True),
        (f"Exported,today\na,b,kind\n{ROWS}", "3", True),
        (f"0,1,kind\n{ROWS}", "3", True),
        (f"0,1,2\n{CODED}", "2", True),
        (f"400.5,401,kind\n{ROWS}", "kind", True),
        (f"# a b y\n{CODED.replace(',', ' ')}", "y", True),
        (f"# a note\n# a,b,y\n{CODED}", "y", True),
    ],
)
def test_a_header_is_told_from_a_sample(read, text, label, has_header):
    data = read(text, label=label)
    assert_whole(data)
    assert bool(data.features) is has_header
    assert any("no header" in words for words in data.account.read_as) is not has_header


@pytest.mark.parametrize("label", [None, "oak", "2.5"])
def test_no_label_makes_the_first_sample_a_header(read, label):
    with pytest.raises(DataError, match=r"no header.*--label 3"):
        read(ROWS, label=label)


def test_a_doubtful_header_is_asked_about_or_warned_of(read):
    text = f"400.5,401,kind\n{ROWS}"
    with pytest.raises(DataError, match=r"row 1 .* --header or --no-header"):
        read(text, label="3")
    assert_whole(read(text, label="3", has_header=True))
    assert read(text, label="3", has_header=False).classes == ("elm", "kind", "oak")
    assert "add --no-header" in read(text, label="kind").account.warnings[0]


def test_columns_go_by_the_files_own_numbers(read):
    text = "".join(f",{row},9\n" for row in ROWS.split())
    data = read(text, label="4", ignored=("5",))
    assert_whole(data)
    assert data.account.left_out == {"by --ignore": ["column 5"]}
    with pytest.raises(DataError, match="no column 6, only columns 2-5"):
        read(text, label="6")


@pytest.mark.parametrize("space", [" ", "\xa0", "\u202f", "'"])
def test_marks_between_thousands(read, space):
    data = read(f"mass;y\n1{space}200,5;a\n12{space}000;b\n")
    assert data.X.tolist() == [[1200.5], [12000]]


def test_booleans_are_one_and_zero(read):
    data = read(beside("dry", ["True", "FALSE", "true", "False", "TRUE"]))
    assert data.X[:, 0].tolist() == [1, 0, 1, 0, 1]
    assert data.account.read_as == ["true as 1 and false as 0 in 'dry'"]


@pytest.mark.parametrize(
    ("heading", "cells", "is_suspect"),
    [
        ("tree_id", [7, 3, 9, 12, 5], True),
        ("TreeID", [7, 7, 9, 9, 5], True),
        ("", [0, 1, 2, 0, 1], True),
        ("plot", [11, 12, 13, 14, 15], True),
        ("rings", [7, 3, 9, 12, 5], False),
        ("acid", [7, 3, 9, 12, 5], False),
        ("leaf index", [0.5, 3, 9, 12, 5], False),
    ],
)
def test_a_likely_identifier_stays_and_gets_a_warning(read, heading, cells, is_suspect):
    data = read(beside(heading, cells))
    assert data.X[:, 0].tolist() == cells
    assert ["identifier: column 1" in each for each in data.account.warnings] == [True] * is_suspect


def test_empty_columns_and_titles_are_left_out_and_named(read):
    data = read("Trees\n\n" + beside("notes", ["", "", "NA", "", ""]))
    assert_whole(data)
    assert data.account.left_out == {"above the table": ["row 1 ('Trees')"], "empty": ["'notes'"]}


@pytest.mark.parametrize(
    ("labels", "classes", "outcome"),
    [
        (["2.10", "2.1", "10.5"], ("2.1", "2.10", "10.5"), "different classes"),
        (["2.0", "2", "10"], ("2", "10"), "one class"),
        (["elm", "elm.", "oak"], ("elm", "elm.", "oak"), "different classes"),
    ],
)
def test_two_spellings_of_a_label_get_a_warning(read, labels, classes, outcome):
    data = read("a,y\n" + "".join(f"0.5,{label}\n" for label in labels))
    assert data.classes == classes
    assert data.account.warnings[0].endswith(outcome)


@pytest.mark.parametrize(
    "text",
    [
        "gene,s1,s2\ny,a,b\n" + "".join(f"G{i}|{i}00,1.5,2\n" for i in range(9)),
        "gene,s1,s2\ny,a,b\n" + "".join(f"G {i};{i},1.5,2\n" for i in range(9)),
        "gene s1 s2\ny a b\n" + "".join(f"G{i}|{i} 1,5 2\n" for i in range(9)),
        "gene\ts1\ts2\ny\ta\tb\n" + "".join(f"G,{i},x\t1,5\t2,0\n" for i in range(9)),
    ],
)
def test_marks_in_names_and_numbers_are_no_delimiters(read, text):
    assert read(text, samples_in_columns=True).X.tolist() == [[1.5] * 9, [2] * 9]


GAPS = "a,b,c,y\n1,,3,EU\n4,5,6,NA\n7,?,n/a,EU\n1,2,3,\n2,4,8,AS\n3,6,9,EU\n"


def test_every_missing_cell_is_listed_with_the_ways_on(read):
    with pytest.raises(DataError) as raised:
        read(GAPS)
    for words in (
        "5 values are missing: the label in rows 3, 5; column 2 ('b') in rows 2, 4; column 3",
        "--drop-missing samples (which drops 4 of 6)",
        "--drop-missing features (2 of 3)",
        "--keep-label 'NA'",
    ):
        assert words in str(raised.value)


def test_what_is_dropped_for_its_gaps_is_named(read):
    data = read(GAPS, drop_missing="samples", kept_labels=("NA",))
    assert (data.X[:, 0].tolist(), data.y.tolist()) == ([4, 2, 3], [2, 0, 1])
    assert data.account.left_out == {
        "no label": ["1 sample, in row 5"],
        "missing values": ["2 samples, in rows 2, 4"],
    }
    data = read(GAPS, drop_missing="features")
    assert (data.X.tolist(), data.features) == ([[1], [7], [2], [3]], ("a",))
    assert data.account.left_out["missing values"] == ["column 2 ('b')", "column 3 ('c')"]
    with pytest.raises(DataError, match="leaves nothing"):
        read("a,b,y\n1,,p\n,2,q\n", drop_missing="samples")


def test_a_remark_may_have_several_lines(read):
    assert_whole(read(beside("notes", ['"tall,\nold"', "", "", "", ""])))


PLAIN = "a,b\n" + "".join(row.rpartition(",")[0] + "\n" for row in ROWS.split())
NAMED = beside("tree", ["t-1", "t-2", "t-3", "t-4", "t-5"], PLAIN)
SHEET = "t-4,elm\nt-1,oak\nt-5,elm\nt-3,oak\nt-2,elm\n"


@pytest.mark.parametrize(
    ("text", "labels", "label", "way"),
    [
        (NAMED, SHEET, None, "by name"),
        (NAMED, f"tree,kind\n{SHEET}t-9,ash\n", None, "by name"),
        (NAMED, SHEET.replace(",", " "), None, "by name"),
        (NAMED, "tree,kind,notes\n" + SHEET.replace("elm", "elm,ill", 1), None, "by name"),
        (PLAIN, "oak, red\nelm\noak, red\nelm\nelm\n", None, "order"),
        (NAMED.replace("t-", "t."), SHEET, None, "by name"),
        (NAMED, "tree,kind,age\n" + SHEET.replace("\n", ",3\n"), "Kind", "by name"),
        (NAMED, SHEET.replace("\n", ",3\n"), "2", "by name"),
        (
            NAMED.replace("t-", "7").replace("tree", "tree_id"),
            SHEET.replace("t-", "7"),
            None,
            "name",
        ),
        (NAMED, "oak\nelm\noak\nelm\nelm\n", None, "order"),
        (PLAIN, "kind\noak\nelm\noak\nelm\nelm\n", None, "order"),
        (PLAIN, "red oak\nelm\nred oak\nelm\nelm\n", None, "order"),
        (PLAIN, "1 0 1 0 0\n", None, "order"),
        (PLAIN[4:], "1,0,1,0,0\n", None, "order"),
        (beside("", range(5), PLAIN), '"","x"\n1,1\n2,0\n3,1\n4,0\n5,0\n', None, "order"),
        (PLAIN, "5 2 1\n# oak elm\nA B A B B\n", None, "order"),
        (PLAIN, "5 2 1\n#oak elm\noak elm oak elm elm\n", None, "order"),
    ],
)
def test_labels_from_a_second_file(read, text, labels, label, way):
    data = read(text, labels=labels, label=label)
    assert_whole(data)
    assert way in data.account.labels_from
    assert data.account.left_out.get("in labels.txt alone") == (
        ["'t-9'"] if "t-9" in labels else None
    )


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        (SHEET.replace("t-", "u"), "'t-1'.* are not those of labels.txt"),
        (SHEET.replace("t-3", "t-7"), "no label for 't-3'.*--drop-missing"),
        (f"{SHEET}t-1,elm\n", "gives 't-1' two labels"),
        (SHEET.replace("\n", ",3\n"), "several columns.*--label"),
        ("oak\nelm\noak\nelm\n", "5 samples, and labels.txt has 4 labels"),
        ("oak\nelm\noak\nelm\nelm\nelm\n", "5 samples, and labels.txt has 6 labels"),
        ("5 2 1\n# oak elm\n0 1 0 1\n", r"labels\.txt: it declares 5 samples"),
    ],
)
def test_labels_that_do_not_fit_are_refused(read, labels, message):
    with pytest.raises(DataError, match=message):
        read(NAMED, labels=labels)


def test_samples_that_the_labels_lack_can_be_dropped(read):
    data = read(NAMED, labels=SHEET.replace("t-3,oak\n", ""), drop_missing="samples")
    assert data.X.tolist() == X[:2] + X[3:]
    assert data.account.left_out["not in labels.txt"] == ["'t-3'"]


FEATURES = DataSet(np.zeros((4, 3)), np.arange(4), ("leaf width", "2nd (cm)", "age"))


@pytest.mark.parametrize(
    "names", [("age", "leaf.width", "X2nd..cm."), ("age", '"`leaf width`"', '"`2nd (cm)`"')]
)
def test_a_matrix_is_matched_by_the_names_that_r_makes(write, names):
    path = write("LD1\n" + "".join(f"{name} {i}.5\n" for i, name in enumerate(names)))
    assert read_matrix(path, FEATURES, Layout()).tolist() == [[1.5], [2.5], [0.5]]


def test_a_matrix_with_other_names_is_not_matched_unseen(write):
    account = Account()
    read_matrix(write("V1,1.5\nV2,2.5\nV3,3.5\n"), FEATURES, Layout(), account)
    assert "the order alone was used" in account.warnings[0]
    with pytest.raises(DataError, match="'age' where the data has 'leaf width'"):
        read_matrix(write("age,1.5\nwidth,2.5\nsecond,3.5\n"), FEATURES, Layout())
