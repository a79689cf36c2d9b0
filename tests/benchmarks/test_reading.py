"""The time and memory that a data file takes to read, at 3 and 30 million cells, against pandas.

Each reader runs in a new process, whose peak shows what tracemalloc does not see.
"""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

PROGRAM = """
import json, re, resource, sys, time
from pathlib import Path
import pandas
from reference.files import Layout, read_data

def kilobytes(field):
    return int(re.search(field + r":\\s*(\\d+)", Path("/proc/self/status").read_text())[1])

path = Path(sys.argv[1])
before, start = kilobytes("VmRSS"), time.process_time()
X = {call}
helper = resource.getrusage(resource.RUSAGE_CHILDREN)
seconds = time.process_time() - start + helper.ru_utime + helper.ru_stime
peak = max(kilobytes("VmHWM") - before, helper.ru_maxrss)
print(json.dumps([seconds, 1024 * peak, X.size]))
"""
OURS = "read_data(path, Layout(samples_in_columns={})).X"
NUMBERS = ".drop(columns='y').to_numpy(float)"
FORMS = {
    "csv": (
        lambda frame, path: frame.to_csv(path, index=False),
        "pandas.read_csv(path, float_precision='round_trip')" + NUMBERS,
    ),
    "genes": (
        lambda frame, path: frame.T.to_csv(path),
        "pandas.read_csv(path, index_col=0, float_precision='round_trip')[:-1].to_numpy(float)",
    ),
    "parquet": (pd.DataFrame.to_parquet, "pandas.read_parquet(path)" + NUMBERS),
    "xlsx": (
        lambda frame, path: frame.to_excel(path, index=False),
        "pandas.read_excel(path, engine='calamine')" + NUMBERS,
    ),
}
SIZES = [(form, millions) for form in FORMS for millions in (3, 30)]


def cost(call, path):
    program = PROGRAM.format(call=call)
    return json.loads(subprocess.check_output([sys.executable, "-c", program, path]))


@pytest.mark.skipif(sys.platform != "linux", reason="the peak is read from /proc")
@pytest.mark.parametrize(("form", "millions"), [each for each in SIZES if each != ("xlsx", 30)])
def test_reading(benchmark, remark, tmp_path, form, millions):
    shape = (300, 10_000 * millions // 3) if form == "genes" else (10_000 * millions, 100)
    random = np.random.default_rng(0)
    frame = pd.DataFrame(random.normal(size=shape).round(6)).add_prefix("f")
    frame["y"] = random.integers(3, size=len(frame)).astype(float)
    (save, peer), path = FORMS[form], tmp_path / f"data.{form}"
    save(frame, path)
    seconds, peak, cells = benchmark.pedantic(cost, (OURS.format(form == "genes"), path))
    their_seconds, their_peak, their_cells = cost(peer, path)
    path.unlink()
    remark(
        f"{form}, {cells:,}: {peak / cells:.1f} bytes a cell (pandas {their_peak / cells:.1f})"
        f", {seconds:.1f} s of CPU, {seconds / their_seconds:.1f} times pandas'"
    )
    assert cells == their_cells == millions * 10**6
