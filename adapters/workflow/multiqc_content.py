"""Turns the aligner's --stats files into MultiQC's custom content."""
import json
from collections import Counter
from pathlib import Path

COUNTS = ("reads", "mapped", "paired", "proper", "aligned_bases", "clipped_bases", "edits")
COLUMNS = {
    "reads": {"title": "Reads", "format": "{:,.0f}"},
    "mapped": {"title": "Mapped", "suffix": "%", "format": "{:,.2f}"},
    "proper": {"title": "Proper pairs", "suffix": "%", "format": "{:,.2f}"},
    "errors": {"title": "Error rate", "suffix": "%", "format": "{:,.3f}"},
    "clipped": {"title": "Clipped bases", "suffix": "%", "format": "{:,.2f}"}}


def percent(part: int, whole: int) -> float:
    return 100 * part / max(whole, 1)


def write_content(stats_of_samples: dict[str, list[str]], table_path: str, mapq_path: str) -> None:
    """Adds up each sample's lanes."""
    rows, histograms = {}, {}
    for name, paths in stats_of_samples.items():
        lanes = [json.loads(Path(path).read_bytes()) for path in paths]
        total = Counter({count: sum(lane[count] for lane in lanes) for count in COUNTS})
        rows[name] = {"reads": total["reads"], "mapped": percent(total["mapped"], total["reads"]),
                      "proper": percent(total["proper"], total["paired"]),
                      "errors": percent(total["edits"], total["aligned_bases"]),
                      "clipped": percent(total["clipped_bases"], total["aligned_bases"] + total["clipped_bases"])}
        histograms[name] = dict(enumerate(map(sum, zip(*(lane["mapq_histogram"] for lane in lanes)))))
    Path(table_path).write_text(json.dumps({
        "id": "tunnelseed", "section_name": "tunnelseed", "description": "Primary records.", "plot_type": "table",
        "pconfig": {"id": "tunnelseed_table", "title": "tunnelseed"}, "headers": COLUMNS, "data": rows}))
    Path(mapq_path).write_text(json.dumps({
        "id": "tunnelseed_mapq", "section_name": "tunnelseed: MAPQ", "description": "Mapped primary records.",
        "plot_type": "linegraph", "data": histograms,
        "pconfig": {"id": "tunnelseed_mapq_plot", "title": "tunnelseed: MAPQ", "xlab": "MAPQ", "ylab": "Reads"}}))
