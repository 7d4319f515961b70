"""The drawings behind each `plot`, in the window's colours."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ._holder import Holder
from ._optional import needed
from ._types import Floats, Integers

if TYPE_CHECKING:
    from .results import Explanation, Result, SweepPoint, Truth

DECIDED, IN_DOUBT, ENERGY, BOUND, WRONG, FAINT = "#80CCFF", "#E52B25", "#E07B12", "#2B83D6", "#1F242B", "#A8AEB6"
MAX_BARS, MAX_EDGES, MAX_NAMED_NODES, MAX_LAID_OUT_NODES, LEAST_PIXELS = 15, 20_000, 30, 2000, 400
SWEEP_MEASURES: dict[str, tuple[str, Callable[[SweepPoint], float | None]]] = {
    "accuracy": ("accuracy", lambda point: point.accuracy),
    "energy": ("energy", lambda point: point.result.energy),
    "gap": ("energy less the LP's bound", lambda point: point.result.energy - point.result.lp_bound),
    "hard_nodes": ("variables in B", lambda point: len(point.result.hard_nodes))}


def draw(kind: str, axes: Any, drawings: Mapping[str, Callable[[Any], None]]) -> Any:
    if kind not in drawings:
        raise ValueError(f"there is no plot {kind!r}; the kinds are {', '.join(drawings)}")
    if axes is not None:
        drawings[kind](axes)
        return axes
    pyplot = needed("matplotlib.pyplot", "plotting")
    figure, axes = pyplot.subplots(figsize=(6, 4), constrained_layout=True)
    try:
        drawings[kind](axes)
    except BaseException:
        pyplot.close(figure)
        raise
    return axes


def _plain(name: str) -> str:
    """Matplotlib takes the text between two dollar signs for a formula."""
    return (name if len(name) <= 24 else name[:23] + "…").replace("$", r"\$")


def _finite(values: Any) -> Floats:
    array = np.asarray(values, float)
    return np.where(np.isfinite(array), array, np.nan)


def _finish(axes: Any, **texts: str) -> None:
    axes.set(**texts)
    axes.spines[["top", "right"]].set_visible(False)


def _say(axes: Any, text: str) -> None:
    axes.text(0.5, 0.5, text, ha="center", transform=axes.transAxes)
    axes.set_axis_off()


def _bars(axes: Any, values: Mapping[str, float], colour: str, noise: float = 0, **texts: str) -> None:
    largest = set(sorted(values, key=lambda name: -abs(values[name]))[:MAX_BARS])
    shown = {name: 0 if abs(value) <= noise else value for name, value in values.items() if name in largest}
    bars = axes.barh(range(len(shown)), np.nan_to_num(_finite(list(shown.values()))), 0.6, color=colour)
    axes.bar_label(bars, ["forbidden" if value == math.inf else f"{value:.6g}" for value in shown.values()], padding=3)
    axes.set_yticks(range(len(shown)), [_plain(name) for name in shown])
    axes.set_ylim(len(shown) - 0.4, -0.6)
    axes.axvline(0, color=FAINT, linewidth=0.8)
    axes.use_sticky_edges = min(shown.values()) >= 0
    axes.margins(x=0.25 if axes.use_sticky_edges else 0.4)
    _finish(axes, **texts)


def bounds(axes: Any, result: Result) -> None:
    history = result.history
    if len(history) == 0:
        return _say(axes, "This run has no history")
    seconds = np.append(history.seconds, max(result.seconds, history.seconds[-1]))
    energy = _finite(np.append(history.energy, result.energy))
    bound = _finite(np.append(history.lower_bound, result.lower_bound))
    for values, colour, name in ((energy, ENERGY, "best energy"), (bound, BOUND, "lower bound")):
        axes.step(seconds, values, where="post", color=colour, label=name, marker="o", markevery=[-1])
    # The first values are so far off that they would flatten all the others.
    gap = np.nan_to_num(energy - bound)
    if (gap > 0).any():
        later = (gap > 0) & (gap <= 20 * np.median(gap[gap > 0]))
        top, bottom = energy[later].max(), bound[later].min()
        axes.set_ylim(bottom - 0.15 * (top - bottom), top + 0.15 * (top - bottom))
    axes.set_xlim(left=0)
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.legend(frameon=False)
    _finish(axes, xlabel="seconds", ylabel="energy", title=f"{result.status.replace('_', ' ')}: {result.energy:.10g}")


def energies(axes: Any, result: Result) -> None:
    if not result.terms:
        return _say(axes, "There is no labeling" if result.labeling is None else "There are no terms")
    if not result.truth or not result.truth.terms:
        return _bars(axes, result.terms, ENERGY, xlabel="energy", title="The energy by term")
    more = {name: result.truth.terms[name] - energy for name, energy in result.terms.items()}
    _bars(axes, more, ENERGY, xlabel="the truth's energy less the result's", title="What speaks against the truth")


def _noise(explanation: Explanation) -> float:
    return max(1e-6, 1e-9 * abs(explanation.energy))


def gaps(axes: Any, explanation: Explanation) -> None:
    known = {name: own.gap for name, own in explanation.terms.items() if math.isfinite(own.gap)}
    if not known:
        return _say(axes, "The gap by term is not known")
    _bars(axes, known, IN_DOUBT, _noise(explanation), xlabel="energy less that at the LP's optimum",
          title="The LP's gap by term")


def ladder(axes: Any, explanation: Explanation) -> None:
    if not explanation.ladder or explanation.energy == math.inf:
        return _say(axes, "There is no ladder without a labeling")
    _bars(axes, {rung.relaxation: explanation.energy - rung.bound for rung in explanation.ladder}, BOUND,
          _noise(explanation), xlabel=f"below the energy {explanation.energy:.10g}", title="The gap that each leaves")


def sweep(axes: Any, points: list[SweepPoint], measure: str) -> None:
    title, value_of = SWEEP_MEASURES[measure]
    if not points or value_of(points[0]) is None:
        raise ValueError("this sweep has no truth, and so no accuracy" if points else "this sweep has no points")
    swept = [term for term in points[0].weights if len({point.weights[term] for point in points}) > 1]
    across, *others = swept or list(points[0].weights)[:1]
    lines: dict[str, list[SweepPoint]] = {}
    for point in sorted(points, key=lambda point: point.weights[across]):
        lines.setdefault("".join(f"{_plain(term)} {point.weights[term]:g}" for term in others), []).append(point)
    for name, line in lines.items():
        axes.plot([point.weights[across] for point in line], _finite([value_of(point) for point in line]), "o-",
                  **({"label": name} if name else {"color": BOUND}))
    for marked, style, name in (
            ([point for point in points if point.tightness == "loose"], {"mec": IN_DOUBT, "marker": "o"}, "LP loose"),
            ([point for point in points if point.result.status not in ("optimal", "infeasible")],
             {"mec": WRONG, "marker": "x"}, "not proved")):
        if marked:
            axes.plot([point.weights[across] for point in marked], _finite([value_of(point) for point in marked]),
                      linestyle="", mfc="none", markersize=11, label=name, **style)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=False)
    _finish(axes, xlabel=f"weight of {_plain(across)}", ylabel=title)


def _layout(count: int, edges: Integers) -> Floats:
    """By forces if NetworkX is there and the graph is small, and else on a circle."""
    try:
        if count <= MAX_LAID_OUT_NODES:
            networkx = needed("networkx", "a layout")
            network = networkx.empty_graph(count)
            network.add_edges_from(edges.tolist())
            return np.array(list(networkx.spring_layout(network, seed=0).values())).reshape(-1, 2)
    except ImportError:
        pass
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.sin(angles), -np.cos(angles)])


def graph(axes: Any, problem: Holder, doubts: Integers, truth: Truth | None, names: tuple[str, str]) -> None:
    count = problem._core.variable_count()
    edges, positions, width = problem._core.graph()
    edges, positions = edges.reshape(-1, 2), positions.reshape(-1, 2)
    is_hard = np.isin(np.arange(count), doubts)
    is_picture = width > 0 and count >= LEAST_PIXELS
    if is_picture or (width > 0 and len(positions) == 0):
        positions = np.column_stack(np.divmod(np.arange(count), width)[::-1])
    elif len(positions) == 0:
        positions = _layout(count, edges)
    size = float(np.clip(6000 / max(count, 1), 1, 120))
    if is_picture:
        colours = needed("matplotlib.colors", "plotting").ListedColormap([DECIDED, IN_DOUBT])
        axes.imshow(is_hard.reshape(-1, width), cmap=colours, vmin=0, vmax=1, interpolation="nearest")
    elif len(edges) <= MAX_EDGES:
        axes.add_collection(needed("matplotlib.collections", "plotting").LineCollection(
            positions[edges], colors=FAINT, linewidths=0.7, alpha=float(np.clip(300 / max(len(edges), 1), 0.06, 1))))
    for side, colour, name in ((~is_hard, DECIDED, names[0]), (is_hard, IN_DOUBT, names[1])):
        axes.scatter(*positions[side & (not is_picture)].T, size, colour, zorder=2, label=f"{name}: {side.sum()}")
    if truth:
        style = {"color": WRONG, "marker": "."} if is_picture else {"facecolors": "none", "edgecolors": WRONG}
        axes.scatter(*positions[truth.wrong].T, 3 * size, zorder=3, label=f"wrong: {len(truth.wrong)}", **style)
    for variable in range(count if count <= MAX_NAMED_NODES and problem._names.naming.variable_texts else 0):
        axes.annotate(_plain(problem._names.naming.variable_text(variable)), positions[variable], (0, 9),
                      textcoords="offset points", ha="center", fontsize="small")
    if not axes.yaxis_inverted():
        axes.invert_yaxis()
    axes.set_aspect("equal")
    axes.set_axis_off()
    legend = axes.legend(frameon=False, loc="upper center", bbox_to_anchor=(0.5, 0), ncol=3, handletextpad=0,
                         columnspacing=0.8)
    for marker in legend.findobj(lambda artist: hasattr(artist, "set_sizes")):
        marker.set_sizes([40])
