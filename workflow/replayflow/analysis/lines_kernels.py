"""The compiled loops of the line search; `lines_layout` explains the tables they read.

numba widens 16-bit arithmetic and vectorises only long loops, so the two innermost steps are
written as LLVM vector operations, which compile for any processor. Unsigned indices spare
numba's test for negative ones.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types, uint64
from numba.core import cgutils
from numba.extending import intrinsic

from replayflow.analysis.lines_layout import LANES, Layout

UNIT = 2.0**23  # a probability of 1 in the cumulative sums


@njit(cache=True, error_model="numpy")
def search(
    posteriors: np.ndarray,
    shifts: np.ndarray,
    layout: Layout,
    displacements: np.ndarray,
    tie: float,
) -> np.ndarray:
    """Score, start and displacement for each posterior under each row of shifts; (3, n)."""
    found = np.full((3, len(posteriors) * len(shifts)), np.nan)
    bands, ceilings = layout.blank.copy(), layout.blank.copy()
    sums = _blank_sums(posteriors.shape[1], posteriors.shape[2], layout)
    bounds = np.empty(len(layout.tiles), np.int64)
    by_slope = np.empty(len(displacements), np.int64)
    by_start = np.empty(posteriors.shape[2] + LANES, bands.dtype)
    for event in range(len(posteriors)):
        full_score, scale = _accumulate(posteriors[event], sums, bands)
        slack = int(tie * full_score)
        for shuffle in range(len(shifts) if full_score else 0):
            _fill_bands(sums, shifts[shuffle], posteriors.shape[2], scale, layout, bands)
            _fill_ceilings(bands, layout, ceilings)
            best = _score_slopes(bands, ceilings, layout, slack, bounds, by_slope)
            slope, nth = _slowest(bands, layout, displacements, by_slope, best - slack, by_start)
            i = event * len(shifts) + shuffle
            found[0, i] = min(best / full_score, 1.0)
            found[1, i] = (layout.first_start[slope] + nth) % posteriors.shape[2]
            found[2, i] = displacements[slope]
    return found


@njit(cache=True, error_model="numpy")
def score_all(posterior: np.ndarray, layout: Layout) -> np.ndarray:
    """Scores of shape (slopes, starts), counting from each slope's first start."""
    n_bins, n_positions = posterior.shape
    scores = np.full((len(layout.entries), n_positions), np.nan)
    bands, sums = layout.blank.copy(), _blank_sums(n_bins, n_positions, layout)
    by_start = np.empty(n_positions + LANES, bands.dtype)
    full_score, scale = _accumulate(posterior, sums, bands)
    if full_score:
        _fill_bands(sums, np.zeros(n_bins, np.int32), n_positions, scale, layout, bands)
        for slope in range(len(scores)):
            _score_starts(bands, layout, slope, by_start)
            for nth in range(layout.n_starts[slope]):
                scores[slope, nth] = min(by_start[nth] / full_score, 1.0)
    return scores


@njit(cache=True)
def _blank_sums(n_bins: int, n_positions: int, layout: Layout) -> np.ndarray:
    return np.zeros((n_bins, n_positions + layout.row_length + 2 * layout.half_width + 1), np.int32)


@njit(cache=True, error_model="numpy")
def _accumulate(posterior: np.ndarray, sums: np.ndarray, bands: np.ndarray) -> tuple[int, float]:
    """Fill `sums` with each time bin's cumulative probability, lap after lap.

    Returns the integer that stands for a score of 1 in `bands`, and the factor from sums to bands.
    """
    n_positions = posterior.shape[1]
    total = n_occupied = 0
    for t in range(len(posterior)):
        for x in range(n_positions):
            sums[t, x + 1] = np.int32(posterior[t, x] * np.float32(UNIT) + np.float32(0.5))
        lap = 0
        for x in range(n_positions):
            lap += sums[t, x + 1]
            sums[t, x + 1] = lap
        for done in range(n_positions, sums.shape[1] - 1, n_positions):
            for x in range(min(n_positions, sums.shape[1] - 1 - done)):
                sums[t, uint64(done + x + 1)] = sums[t, x + 1] + done // n_positions * lap
        total += lap
        n_occupied += lap > 0
    if not n_occupied:
        return 0, 0.0
    # A whole number for each time bin, with room for all of them to round up.
    full_score = n_occupied * min(np.iinfo(bands.dtype).max // n_occupied - 1, 2**16)
    return full_score, full_score / total


@njit(cache=True, error_model="numpy")
def _fill_bands(
    sums: np.ndarray,
    shifts: np.ndarray,
    n_positions: int,
    scale: float,
    layout: Layout,
    bands: np.ndarray,
) -> None:
    """The probability in the band around each position, after rolling each time bin."""
    width = 2 * layout.half_width + 1
    lead = 2 * layout.half_width  # from the first band's lower edge to the start of the track
    if layout.closed:
        width, lead = min(width, n_positions), layout.half_width
    for t in range(len(sums)):
        first = (-shifts[t] - lead) % n_positions
        floor, ceiling = np.int32(0), np.int32(2**31 - 1)
        if not layout.closed:  # sums only rise, so clipping them cuts the band at the track's ends
            floor, ceiling = sums[t, first + lead], sums[t, first + lead + n_positions]
        lower, upper, row = uint64(first), uint64(first + width), uint64(layout.row_starts[t])
        for x in range(uint64(layout.row_length)):
            held = np.int32(min(sums[t, upper + x], ceiling) - max(sums[t, lower + x], floor))
            scaled = np.float32(max(held, np.int32(0))) * np.float32(scale)
            bands[row + x] = np.int32(scaled + np.float32(0.5))


@njit(cache=True)
def _fill_ceilings(bands: np.ndarray, layout: Layout, ceilings: np.ndarray) -> None:
    """The highest band from each position to a fan's width beyond, by doubling the reach."""
    for t in range(len(layout.row_starts)):
        first, end = layout.row_starts[t] - LANES, layout.row_starts[t] + layout.row_length
        reach = min(layout.fans[t], 1)
        for x in range(first, end, LANES):
            _store_higher(ceilings, bands, x, reach)
        while reach < layout.fans[t]:
            step = min(reach + 1, layout.fans[t] - reach)
            for x in range(first, end, LANES):
                _store_higher(ceilings, ceilings, x, step)
            reach += step


@njit(cache=True)
def _score_slopes(
    bands: np.ndarray,
    ceilings: np.ndarray,
    layout: Layout,
    slack: int,
    bounds: np.ndarray,
    by_slope: np.ndarray,
) -> int:
    """The best score. `by_slope` gets each slope's best, where that is within `slack` of it."""
    tiles, edges = layout.tiles, layout.bundle_edges
    entries, first_middle, n_starts = layout.entries, layout.first_middle, layout.n_starts
    bundle_entries = layout.bundle_entries
    for slope in range(len(by_slope)):
        by_slope[slope] = -1 - slack
    highest = 0
    for tile in range(len(tiles)):
        bounds[tile] = _best_sum(ceilings, bundle_entries, tiles[tile, 0], tiles[tile, 1], 0, LANES)
        highest = max(highest, bounds[tile])
    best = 0
    # Promising tiles go first, as a high score dismisses more of the others.
    for promise in (highest, highest - highest // 16, highest - highest // 6, 0):
        for tile in range(len(tiles)):
            if bounds[tile] < max(promise, best - slack):
                continue
            bounds[tile] = -1
            bundle, middle = tiles[tile, 0], tiles[tile, 1]
            for slope in range(uint64(edges[bundle]), uint64(edges[bundle + 1])):
                first = first_middle[slope] - middle
                if -n_starts[slope] < first < LANES:
                    score = _best_sum(bands, entries, slope, middle, first, first + n_starts[slope])
                    by_slope[slope] = max(by_slope[slope], score)
                    best = max(best, score)
    return best


@njit(cache=True)
def _slowest(
    bands: np.ndarray,
    layout: Layout,
    displacements: np.ndarray,
    by_slope: np.ndarray,
    tied: int,
    by_start: np.ndarray,
) -> tuple[int, int]:
    """The slowest slope that scores at least `tied`, and which of its starts is central.

    Between opposite slopes the score decides and then the place, so neither direction is favoured.
    """
    slowest = np.inf
    for slope in range(len(by_slope)):
        if by_slope[slope] >= tied:
            slowest = min(slowest, abs(displacements[slope]))
    chosen = chosen_nth = 0
    top = -1.0
    for slope in range(len(by_slope)):
        if by_slope[slope] >= tied and abs(displacements[slope]) <= slowest + 1e-9:
            _score_starts(bands, layout, slope, by_start)
            nth = _centre(by_start, layout.n_starts[slope], by_slope[slope], tied, layout.closed)
            merit = by_slope[slope] + 1e-6 * (layout.first_middle[slope] + nth)
            if merit > top:
                chosen, chosen_nth, top = slope, nth, merit
    return chosen, chosen_nth


@njit(cache=True)
def _score_starts(bands: np.ndarray, layout: Layout, slope: int, by_start: np.ndarray) -> None:
    for nth in range(0, layout.n_starts[slope], LANES):
        _store_sum(bands, layout.entries, slope, layout.first_middle[slope] + nth, by_start, nth)


@njit(cache=True)
def _centre(scores: np.ndarray, n: int, peak: int, tied: int, closed: bool) -> int:
    """The middle of the run of tied scores around the first peak."""
    low = 0
    while low < n - 1 and scores[low] != peak:
        low += 1
    high = low
    while high - low < n - 1 and (closed or low > 0) and scores[(low - 1) % n] >= tied:
        low -= 1
    while high - low < n - 1 and (closed or high < n - 1) and scores[(high + 1) % n] >= tied:
        high += 1
    return (low + high) // 2 % n


@intrinsic
def _best_sum(_: Any, table: Any, entries: Any, line: Any, at: Any, first: Any, end: Any) -> Any:
    """max(table[entries[line] + at + i].sum() for i in range(LANES) if first <= i < end)"""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        total = _emit_sum(context, builder, signature, args)
        lanes = ir.Constant(ir.VectorType(ir.IntType(16), LANES), list(range(LANES)))
        first, end = (_emit_lane_number(builder, value, lanes.type) for value in args[4:])
        kept = builder.and_(
            builder.icmp_signed(">=", lanes, first), builder.icmp_signed("<", lanes, end)
        )
        lane = total.type.element
        highest = cgutils.get_or_insert_function(
            builder.module,
            ir.FunctionType(lane, [total.type]),
            f"llvm.vector.reduce.umax.v{LANES}i{lane.width}",
        )
        kept_total = builder.select(kept, total, total.type(None))
        return builder.zext(builder.call(highest, [kept_total]), ir.IntType(64))

    return types.int64(table, entries, *[types.int64] * 4), build


@intrinsic
def _store_sum(_: Any, table: Any, entries: Any, line: Any, at: Any, out: Any, to: Any) -> Any:
    """for lane in range(LANES): out[to + lane] = table[entries[line] + at + lane].sum()"""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        total = _emit_sum(context, builder, signature, args)
        builder.store(total, _emit_pointer(context, builder, out, args[4], args[5]), align=1)

    return types.void(table, entries, types.int64, types.int64, out, types.int64), build


@intrinsic
def _store_higher(_: Any, out: Any, table: Any, at: Any, step: Any) -> Any:
    """for x in range(at, at + LANES): out[x] = max(table[x], table[x + step])"""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        here, there = (
            builder.load(_emit_pointer(context, builder, table, args[1], index), align=1)
            for index in (args[2], builder.add(args[2], args[3]))
        )
        higher = builder.select(builder.icmp_unsigned(">", here, there), here, there)
        builder.store(higher, _emit_pointer(context, builder, out, args[0], args[2]), align=1)

    return types.void(out, table, types.int64, types.int64), build


def _emit_sum(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """The vector of sums over time bins, from the arguments (table, entries, line, at)."""
    table, entries, line, at = args[:4]
    entries = context.make_array(signature.args[1])(context, builder, entries)
    n_bins = builder.extract_value(entries.shape, 1)
    row = builder.gep(entries.data, [builder.mul(line, n_bins)])
    vector = ir.VectorType(context.get_data_type(signature.args[0].dtype), LANES)
    total = cgutils.alloca_once_value(builder, vector(None))
    with cgutils.for_range(builder, n_bins) as loop:
        entry = builder.sext(builder.load(builder.gep(row, [loop.index])), at.type)
        pointer = _emit_pointer(context, builder, signature.args[0], table, builder.add(entry, at))
        builder.store(builder.add(builder.load(total), builder.load(pointer, align=1)), total)
    return builder.load(total)


def _emit_pointer(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    """A pointer to the `LANES` elements from `index` on."""
    data = context.make_array(array_type)(context, builder, array).data
    vector = ir.VectorType(context.get_data_type(array_type.dtype), LANES)
    return builder.bitcast(builder.gep(data, [index]), vector.as_pointer())


def _emit_lane_number(builder: Any, value: Any, vector: Any) -> Any:
    """`value` in every lane."""
    one = builder.insert_element(
        vector(None), builder.trunc(value, vector.element), ir.IntType(32)(0)
    )
    return builder.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), LANES)(None))
