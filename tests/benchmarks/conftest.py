"""Benchmarks report ratios to a peer in the same run. Nothing here asserts a time."""

import time
from collections import defaultdict
from statistics import geometric_mean

import pytest

from tests.benchmarks.plot import dot_plot

TIMES = pytest.StashKey[dict]()
REMARKS = pytest.StashKey[list]()
SECONDS_EACH = 0.5
LONG_ENOUGH = 6.0
MOST_ROUNDS = 200


@pytest.fixture
def measure(benchmark, request):
    """Time a call as one cell of a table. The table's first column is its peer."""

    def run(table, row, column, call):
        benchmark.group = f"{table}: {row}"
        # NumPy's and SciPy's BLAS threads spin for a while after the previous benchmark.
        time.sleep(0.3)
        start = time.perf_counter()
        result = call()
        seconds = time.perf_counter() - start
        if seconds > LONG_ENOUGH:
            # The first call is the measurement. The plugin's own table leaves this one out.
            benchmark.disabled = True
            benchmark(lambda: None)
        else:
            rounds = int(SECONDS_EACH / seconds)
            result = benchmark.pedantic(call, rounds=min(max(rounds, 3), MOST_ROUNDS))
            seconds = benchmark.stats["median"]
        tables = request.config.stash.setdefault(TIMES, defaultdict(lambda: defaultdict(dict)))
        tables[table][row][column] = seconds
        return result

    return run


@pytest.fixture
def remark(request):
    """Print a measured line after the tables."""
    return request.config.stash.setdefault(REMARKS, []).append


def pytest_terminal_summary(terminalreporter, config):
    for table, rows in config.stash.get(TIMES, {}).items():
        peer, *others = dict.fromkeys(column for row in rows.values() for column in row)
        terminalreporter.section(f"{table}: median time of {peer}, over that of each other")
        ratios = defaultdict(list)
        for name, row in rows.items():
            cells = [f"{column} {row[column] * 1e3:,.2f} ms" for column in row]
            for column in others:
                if peer in row and column in row:
                    ratios[column].append(row[peer] / row[column])
                    cells[list(row).index(column)] += f" ({ratios[column][-1]:.3g}x)"
            terminalreporter.line(f"{name:<26}" + ", ".join(cells))
        means = ", ".join(f"{name} {geometric_mean(found):.3g}x" for name, found in ratios.items())
        terminalreporter.line(f"{'geometric mean':<26}{means}")
    if rows := config.stash.get(TIMES, {}).get("fit"):
        path = config.rootpath / "build" / "fit.svg"
        path.parent.mkdir(exist_ok=True)
        path.write_text(dot_plot("fit: times as fast as scikit-learn's default LDA", rows))
    if remarks := config.stash.get(REMARKS, []):
        terminalreporter.section("memory beyond the input and the model")
        terminalreporter.line("\n".join(remarks))
