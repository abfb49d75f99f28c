"""Writes the benchmark's tables and its chart."""
import statistics
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from seeders import Cost

OURS, STEPS_ONLY, TWO_THREADS, PARSING = "tunnelseed", "--no-tunnels", "-t 2", "parsing alone"
PEERS = ("minibwa", "ropebwt3")


@dataclass
class Result:
    case: str
    counts: dict[str, int]
    """From --stats."""
    runs: dict[str, list[Cost]] = field(default_factory=dict)

    def seconds(self, name: str) -> float:
        return statistics.median(run.seconds for run in self.runs[name])

    def ratio(self, name: str) -> float:
        """The median over the rounds of that time over ours. A round's runs share the machine's mood."""
        return statistics.median(run.seconds / ours.seconds for run, ours in zip(self.runs[name], self.runs[OURS]))

    def time_cell(self, name: str) -> str:
        return f"{self.seconds(name):.2f} ({self.ratio(name):.{2 if self.ratio(name) < 2 else 1}f}×)" \
            if name in self.runs else "-"

    def memory_cell(self, name: str) -> str:
        return f"{max(run.megabytes for run in self.runs[name]):.0f}" if name in self.runs else "-"


@dataclass
class Build:
    dataset: str
    seeder: str
    cost: Cost
    index_megabytes: float


def table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    columns = list(header)
    return "".join(f"| {' | '.join(row)} |\n" for row in [columns, ["---"] * len(columns), *rows])


def tables(results: list[Result], builds: list[Build]) -> str:
    others = (*PEERS, STEPS_ONLY, TWO_THREADS, PARSING)
    return "\n".join([
        "Seconds, and in brackets that time over tunnelseed's:\n",
        table(["set, reads, `-l`", OURS, *others],
              ([one.case, f"{one.seconds(OURS):.2f}", *map(one.time_cell, others)] for one in results)),
        "Work for each read, and peak memory in MB:\n",
        table(["set, reads, `-l`", "steps", "jumps", OURS, *PEERS],
              ([one.case, *(f"{one.counts[work] / one.counts['reads']:.1f}" for work in ("steps", "jumps")),
                *map(one.memory_cell, (OURS, *PEERS))] for one in results)),
        "Building, with two threads:\n",
        table(["set", "seeder", "seconds", "peak MB", "index MB"],
              ([one.dataset, one.seeder, f"{one.cost.seconds:.0f}", f"{one.cost.megabytes:.0f}",
                f"{one.index_megabytes:.0f}"] for one in builds)),
    ])


def draw_chart(results: list[Result], path: Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    names = [name for name in (OURS, STEPS_ONLY, *PEERS) if any(name in one.runs for one in results)]
    figure = Figure(figsize=(8, 1 + 0.7 * len(results)), layout="constrained")
    axes = figure.subplots()
    for number, name in enumerate(names):
        speeds = {row + 0.85 * (number + 0.5) / len(names) - 0.425: one.counts["bases"] / one.seconds(name) / 1e6
                  for row, one in enumerate(results) if name in one.runs}
        bars = axes.barh(list(speeds), list(speeds.values()), 0.85 / len(names), label=name)
        axes.bar_label(bars, fmt="%.1f", padding=2, fontsize=8)
    axes.set_yticks(range(len(results)), [one.case for one in results])
    axes.invert_yaxis()
    axes.set_xlabel("million bases a second: one thread, whole process")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="lower right")
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "tunnelseed"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
