"""One table of ratios as an SVG dot plot, on a logarithmic axis."""

from math import log10
from xml.sax.saxutils import escape

TICKS = (0.5, 1, 2, 5, 10, 20, 50, 100, 200)
COLOURS = ("#0072b2", "#56b4e9", "#009e73", "#e69f00", "#cc79a7", "#d55e00", "#777777")
LEFT, WIDTH, TOP, ROW = 140, 520, 64, 22


def position(ratio):
    clipped = min(max(ratio, TICKS[0]), TICKS[-1])
    return round(LEFT + WIDTH * log10(clipped / TICKS[0]) / log10(TICKS[-1] / TICKS[0]), 1)


def text(x, y, words, anchor="start"):
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(words)}</text>'


def dot_plot(title, rows):
    """``rows`` maps a row's name to its times by column. The first column is the peer."""
    peer, *others = dict.fromkeys(column for row in rows.values() for column in row)
    bottom, right = TOP + ROW * len(rows), LEFT + WIDTH + 30
    parts = [f'<rect width="{right}" height="{bottom + 24}" fill="white"/>', text(LEFT, 18, title)]
    for tick in TICKS:
        x = position(tick)
        parts.append(f'<path d="M{x} {TOP - 10}V{bottom - 8}" stroke="#dddddd"/>')
        parts.append(text(x, bottom + 10, f"{tick:g}x", "middle"))
    parts += [text(LEFT - 12, TOP + ROW * i + 4, name, "end") for i, name in enumerate(rows)]
    x = 12
    for j, (column, colour) in enumerate(zip(others, COLOURS, strict=False)):
        dots = [(x, 36)] + [
            (position(row[peer] / row[column]), TOP + ROW * i)
            for i, row in enumerate(rows.values())
            if peer in row and column in row
        ]
        parts += [
            f'<circle cx="{u}" cy="{v}" r="{6 - j % 2 * 2}" fill="{colour}"/>' for u, v in dots
        ]
        parts.append(text(x + 12, 40, column))
        x += 40 + 7 * len(column)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{right}" height="{bottom + 24}" '
        'font-family="sans-serif" font-size="13">\n' + "\n".join(parts) + "\n</svg>\n"
    )
