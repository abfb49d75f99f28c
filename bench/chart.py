"""Draws the speed of each aligner against the errors in its calls, as SVG."""
import math
from dataclasses import dataclass, replace

from calling import FILTERS, judge_calls
from measuring import measure, table
from people import folders_of
from placing import aligners, bwa_mem, pair_files, race_of
from programs import Setup, minimap2_index

WIDTH, HEIGHT = 680, 400
LEFT, RIGHT, TOP, BOTTOM = 70, 650, 50, 340
GREY, BLUE = "#57606a", "#0969da"


@dataclass
class Point:
    name: str
    reads_per_second: float
    right_calls: int
    errors: int


def round_ticks(largest: float) -> range:
    """From 0 to just past the largest value, in steps of 1, 2 or 5 times a power of ten."""
    power = 10 ** max(math.floor(math.log10(largest / 6)), 0)
    step = next(factor * power for factor in (1, 2, 5, 10) if 6 * factor * power >= largest)
    return range(0, math.floor(largest) + step + 1, step)


def text(x: float, y: float, words: str, anchor: str = "middle", colour: str = GREY, more: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}"{more}>{words}</text>'


def drawing(title: str, points: list[Point]) -> str:
    speeds = round_ticks(max(point.reads_per_second for point in points))
    errors = round_ticks(max(point.errors for point in points))

    def x_of(speed: float) -> float:
        return LEFT + (RIGHT - LEFT) * speed / speeds[-1]

    def y_of(calls: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * calls / errors[-1]

    middle = (TOP + BOTTOM) // 2
    shapes = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>', text(LEFT, 28, title, "start", "black"),
              text((LEFT + RIGHT) / 2, HEIGHT - 14, "reads a second, on one thread"),
              text(18, middle, "missed, false or wrong genotypes", more=f' transform="rotate(-90 18 {middle})"')]
    for calls in errors:
        shapes += [f'<path d="M{LEFT} {y_of(calls):.0f}H{RIGHT}" stroke="#d8dee4"/>',
                   text(LEFT - 8, y_of(calls) + 4, f"{calls:,}", "end")]
    shapes += [text(x_of(speed), BOTTOM + 20, f"{speed:,}") for speed in speeds]
    for point in points:
        x, y, colour = x_of(point.reads_per_second), y_of(point.errors), BLUE if point is points[0] else GREY
        offset, anchor = (9, "start") if x < (LEFT + RIGHT) / 2 else (-9, "end")
        shapes += [f'<circle cx="{x:.0f}" cy="{y:.0f}" r="5" fill="{colour}"/>',
                   text(x + offset, y + 4, point.name, anchor, colour)]
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" '
                      'font-family="sans-serif" font-size="13">', *shapes, "</svg>\n"])


def chart(setup: Setup, sets: list[str]) -> str:
    """Writes speed-and-calls.svg in the data folder, for the first person of one set."""
    dataset = (sets or ["mhc"])[0]
    folder = folders_of(setup, dataset)[0]
    commands = aligners(replace(setup, baseline=None), folder)
    commands["minimap2"] = ["minimap2", "-t1", "-ax", "sr", minimap2_index(folder, "sr"), *pair_files(folder)]
    commands["bwa mem"] = bwa_mem(folder)
    output = folder / "pairs.sam"
    race = race_of(f"{dataset} chart", commands, setup.rounds)
    reads = 2 * pair_files(folder)[0].read_bytes().count(b"\n") // 4
    points = []
    for name, command in commands.items():
        measure([word if word != "-t1" else "-t2" for word in command], output)
        points.append(Point(name, reads / race.seconds(name), *judge_calls(folder, output, FILTERS[0])))
    title = f"{reads // 2:,} pairs of a diploid person on the set {dataset}"
    (setup.data / "speed-and-calls.svg").write_text(drawing(title, points))
    return table(["aligner", "reads a second", "right", "errors"],
                 [[one.name, int(round(one.reads_per_second, -2)), one.right_calls, one.errors] for one in points])
