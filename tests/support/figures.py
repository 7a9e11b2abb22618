"""Checks on figures that need no eye."""

from itertools import combinations

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text


def text_faults(figure):
    """Pairs of texts that overlap, and texts that run off the page."""
    drawn, draw = {}, Text.draw

    def record(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text().strip() and text.get_rotation() % 90 == 0:
            drawn[id(text)] = text.get_text(), text.get_window_extent(renderer).padded(-1)

    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    figure.set_layout_engine("none")
    Text.draw = record
    try:
        canvas.draw()
    finally:
        Text.draw = draw
    page = figure.bbox.padded(1)
    faults = [(a, b) for (a, x), (b, y) in combinations(drawn.values(), 2) if x.overlaps(y)]
    return faults + [
        (text, "the edge")
        for text, box in drawn.values()
        if not all(page.contains(*corner) for corner in box.get_points())
    ]
