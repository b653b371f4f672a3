"""The benchmark's ratios as bars on a logarithmic scale, each with a mark at its goal."""

import math
from html import escape

LEFT, ROW, DOUBLING = 290, 24, 56
LOWEST, HIGHEST = 0.25, 64


def x_of(ratio):
    return round(LEFT + DOUBLING * math.log2(min(max(ratio, LOWEST), HIGHEST) / LOWEST))


def draw_chart(ratios):
    """`ratios` has a job, its speed as a multiple of its peer's, and its goal."""
    bottom = ROW * (len(ratios) + 1) + 8
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{x_of(HIGHEST) + 30}" height="{bottom + ROW}"'
             ' font-family="sans-serif" font-size="13">', '<rect width="100%" height="100%" fill="white"/>',
             f'<text x="{LEFT}" y="16">Times as fast as the peer. The mark is the goal, and orange misses it.</text>']
    for power in range(round(math.log2(LOWEST)), round(math.log2(HIGHEST)) + 1):
        x = x_of(2**power)
        parts.append(f'<path d="M{x} {ROW}V{bottom}" stroke="#ddd"/>'
                     f'<text x="{x}" y="{bottom + 16}" text-anchor="middle">{2**power:g}</text>')
    for number, (job, ratio, goal) in enumerate(ratios, 1):
        y = ROW * number + 8
        parts.append(f'<text x="{LEFT - 8}" y="{y + 12}" text-anchor="end">{escape(job.replace("`", ""))}</text>'
                     f'<rect x="{LEFT}" y="{y}" width="{x_of(ratio) - LEFT}" height="16"'
                     f' fill="{"#4c78a8" if ratio >= goal else "#f58518"}"/>'
                     f'<path d="M{x_of(goal)} {y - 2}v20" stroke="black" stroke-width="2"/>'
                     f'<text x="{max(x_of(ratio), x_of(goal)) + 6}" y="{y + 12}">{ratio:.2f}</text>')
    return "\n".join([*parts, "</svg>\n"])
