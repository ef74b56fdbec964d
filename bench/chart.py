"""Draws the race as an SVG bar chart, on a logarithmic scale around the fastest peer."""

import math
from collections.abc import Sequence

ROW, LEFT, TOP, DOUBLING = 18, 190, 46, 64
TICKS = [0.25, 0.5, 1, 2, 4, 8, 16, 32, 64, 128]
COLOURS = ["#1f5fa8", "#9cc3ea"]


def x_of(ratio: float) -> float:
    return LEFT + DOUBLING * math.log2(min(max(ratio, TICKS[0]), TICKS[-1]) / TICKS[0])


def bar(y: int, ratio: float, colour: str) -> str:
    left, right = sorted([x_of(1), x_of(ratio)])
    return f'<rect x="{left:.0f}" y="{y}" width="{right - left:.0f}" height="7" fill="{colour}"/>'


def svg(rows: Sequence[tuple[str, float, float]]) -> str:
    width, height = round(x_of(TICKS[-1])) + 30, TOP + ROW * len(rows) + 10
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
             'font-family="sans-serif" font-size="12">',
             '<rect width="100%" height="100%" fill="white"/>',
             f'<text x="{LEFT}" y="16">Speed over the fastest peer: '
             f'<tspan fill="{COLOURS[0]}">■</tspan> one thread '
             f'<tspan fill="{COLOURS[1]}">■</tspan> all cores</text>']
    for tick in TICKS:
        parts.append(f'<path d="M{x_of(tick):.0f} {TOP - 4}V{height - 8}" '
                     f'stroke="{"black" if tick == 1 else "#ddd"}"/>'
                     f'<text x="{x_of(tick):.0f}" y="{TOP - 9}" text-anchor="middle">'
                     f'{tick}×</text>')
    for number, (name, one, every) in enumerate(rows):
        y = TOP + ROW * number
        parts.append(f'<text x="{LEFT - 8}" y="{y + 11}" text-anchor="end">{name}</text>'
                     + bar(y, one, COLOURS[0]) + bar(y + 7, every, COLOURS[1]))
    return "\n".join([*parts, "</svg>\n"])
