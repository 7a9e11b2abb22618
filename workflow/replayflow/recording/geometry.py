"""Lines and loops in the plane: projecting onto them, and finding them in a cloud of positions."""

import numpy as np

_LOOP_POINTS = 96


def arc_lengths(path: np.ndarray) -> np.ndarray:
    """Distance along a path of shape (points, 2) to each of its points."""
    return np.r_[0, np.cumsum(np.hypot(*np.diff(path, axis=0).T))]


def project(xy: np.ndarray, path: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each position, the distance along the path to its nearest point, and to that point."""
    along, squared = np.full(len(xy), np.nan), np.full(len(xy), np.inf)
    x, y = xy.T.copy()
    for start, step, before in zip(path, np.diff(path, axis=0), arc_lengths(path), strict=False):
        if not (length := np.hypot(*step)):
            continue
        dx, dy = x - start[0], y - start[1]
        share = np.clip((dx * step[0] + dy * step[1]) / length**2, 0, 1)
        distance = (dx - share * step[0]) ** 2 + (dy - share * step[1]) ** 2
        nearer = distance < squared
        along[nearer], squared[nearer] = before + share[nearer] * length, distance[nearer]
    return along, np.sqrt(squared)


def project_by_angle(xy: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """Share of the way round a rectangle, where the ray from its centre meets its outline.

    `corners` has shape (5, 2), the first repeated last. Each side is a quarter of the way.
    """
    sides = np.array([corners[1] - corners[0], corners[3] - corners[0]])
    u, v = ((xy - corners[:4].mean(axis=0)) @ np.linalg.inv(sides)).T
    reach = np.maximum(np.maximum(abs(u), abs(v)), 1e-12)
    u, v = u / reach, v / reach
    eighths = np.select([v == -1, u == 1, v == 1], [1 + u, 3 + v, 5 - u], 7 - v)
    return eighths / 8


def extent(values: np.ndarray) -> np.ndarray:
    """Lowest and highest value along the first axis, a few strays aside."""
    return np.percentile(values, [0.5, 99.5], axis=0)


def span(xy: np.ndarray) -> float:
    """The longer side of the box around the positions."""
    return float(np.ptp(extent(xy), axis=0).max())


def fit_line(xy: np.ndarray, moving: np.ndarray) -> np.ndarray:
    """The ends of the straight line that the moving samples follow, the left or lower one first."""
    near = points = xy[moving]
    for _ in range(4):
        centre, (axis, across) = near.mean(axis=0), _principal_axes(near)
        offset = abs((points - centre) @ across)
        near = points[offset <= np.percentile(offset, 80)]
    on_line = abs((xy - centre) @ across) <= 0.15 * span(points)
    ends = extent((xy[on_line if on_line.any() else moving] - centre) @ axis)
    return centre + np.outer(ends, axis)


def fit_rectangle(xy: np.ndarray) -> np.ndarray:
    """The smallest rectangle around the positions: anticlockwise from the lower left, closed."""

    def box(angle: float) -> tuple[np.ndarray, np.ndarray]:
        axes = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        return axes, np.percentile(xy @ axes.T, [2, 98], axis=0)

    boxes = map(box, np.radians(np.arange(-45, 45, 0.5)))
    axes, ((left, low), (right, high)) = min(boxes, key=lambda b: np.ptp(b[1], axis=0).prod())
    return np.array([[left, low], [right, low], [right, high], [left, high], [left, low]]) @ axes


def fit_loop(xy: np.ndarray) -> np.ndarray | None:
    """The closed centre line of laps, anticlockwise from the point to the right of the centre.

    None if the positions do not go round a centre.
    """
    axes = _principal_axes(xy)
    box = extent(xy @ axes.T)
    if not np.ptp(box, axis=0).all():
        return None
    # Squeezed to a circle, a long thin loop spreads evenly over the angles.
    u, v = ((xy @ axes.T - box.mean(axis=0)) / np.ptp(box, axis=0)).T
    loop = _median_loop(xy, np.arctan2(v, u) / (2 * np.pi) % 1)
    for _ in range(2):
        if loop is not None:
            loop = _median_loop(xy, project(xy, loop)[0] / arc_lengths(loop)[-1] % 1)
    return None if loop is None else _starting_right_of(box.mean(axis=0) @ axes, loop)


def _median_loop(xy: np.ndarray, share: np.ndarray) -> np.ndarray | None:
    sector = np.minimum((share * _LOOP_POINTS).astype(int), _LOOP_POINTS - 1)
    visited = np.unique(sector)
    if np.diff(visited, append=visited[0] + _LOOP_POINTS).max() > _LOOP_POINTS / 6:
        return None
    medians = np.array([np.median(xy[sector == s], axis=0) for s in visited])
    sectors = np.arange(_LOOP_POINTS)
    loop = np.column_stack([np.interp(sectors, visited, m, period=_LOOP_POINTS) for m in medians.T])
    loop = (np.roll(loop, 1, axis=0) + 2 * loop + np.roll(loop, -1, axis=0)) / 4
    return np.vstack([loop, loop[:1]])


def _starting_right_of(centre: np.ndarray, loop: np.ndarray) -> np.ndarray:
    """A fixed origin makes positions comparable between sessions on one track."""
    height = loop[:, 1] - centre[1]
    rising = np.flatnonzero((height[:-1] <= 0) & (height[1:] > 0))
    if not len(rising):
        return loop
    i = rising[np.argmax(loop[rising, 0])]
    origin = loop[i] + (loop[i + 1] - loop[i]) * height[i] / (height[i] - height[i + 1])
    return np.vstack([origin, loop[i + 1 : -1], loop[: i + 1], origin])


def _principal_axes(xy: np.ndarray) -> np.ndarray:
    """Rows: the long axis, pointing right (or up, if it is steep), and the axis to its left."""
    centred = xy - xy.mean(axis=0)
    axis = np.linalg.eigh(centred.T @ centred)[1][:, 1]
    axis = axis * np.sign(axis[0] if abs(axis[0]) > 0.3 else axis[1])
    return np.array([axis, [-axis[1], axis[0]]])
