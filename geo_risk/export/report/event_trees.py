"""Event trees, put together again from the scenarios' paths, and their diagrams."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from textwrap import fill

from matplotlib import rc_context
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from geo_risk.common.text import Text, render, term
from geo_risk.export.charts import LOOK
from geo_risk.export.report.formulas import precise
from geo_risk.export.wording import cell, printable
from geo_risk.scenarios.scenario import Scenario, Step

# A larger tree cannot be read on one page, so its branches are given as a table.
MOST_ENDS_DRAWN, MOST_FORKS_DRAWN = 22, 8
_WIDTH_IN, _ROOT_IN, _ENDS_IN, _ROW_IN = 6.7, 0.25, 2.3, 0.36
_SIZE_PT = 7.5
_INK, _SHADE = "#1f3a5f", "#e6ecf3"


@dataclass(frozen=True)
class End:
    path: tuple[Step, ...]
    outcome: str

    @property
    def probability(self) -> float:
        return prod(step.probability for step in self.path)


Tree = tuple[End, ...]


def tree_of(scenarios: Sequence[Scenario]) -> Tree:
    """Of one initiating event. Trees with the same forks, chances and outcomes are equal, whatever the item."""
    return tuple(
        End(tuple(Step(step.question, step.answer, step.probability) for step in s.path), s.consequence.outcome)
        for s in scenarios
    )


def questions_of(tree: Tree) -> list[Text | str]:
    """The diagram's columns, in an order that every branch keeps. A question asked again takes another column."""
    columns: list[Text | str] = []
    for end in sorted(tree, key=lambda end: -len(end.path)):
        _place_steps(end.path, columns)
    return columns


def is_drawable(tree: Tree) -> bool:
    return len(tree) <= MOST_ENDS_DRAWN and len(questions_of(tree)) <= MOST_FORKS_DRAWN


def branch_words(end: End, lang: str) -> str:
    ways = (f"{render(s.question, lang)}: {cell(s.answer, lang)} ({precise(s.probability, lang)})" for s in end.path)
    return "; ".join(ways)


def _place_steps(path: Sequence[Step], columns: list[Text | str]) -> list[int]:
    """The column of each step; one that has none yet gets it here."""
    places = [-1]
    for step in path:
        later = [at for at, question in enumerate(columns) if at > places[-1] and question == step.question]
        if not later:
            columns.insert(places[-1] + 1, step.question)
        places.append(later[0] if later else places[-1] + 1)
    return places[1:]


def tree_figure(tree: Tree, lang: str) -> Figure:
    with rc_context({**LOOK, "font.size": _SIZE_PT}):
        return _Diagram(tree, lang).figure


class _Diagram:
    """Laid out in inches from the top left, with the forks' questions along the top and the outcomes on the right."""

    def __init__(self, tree: Tree, lang: str) -> None:
        self.lang, self.columns = lang, questions_of(tree)
        self.column_in = (_WIDTH_IN - _ROOT_IN - _ENDS_IN) / len(self.columns)
        names = [render(question, lang) for question in self.columns]
        longest = max(len(word) for name in names for word in name.split() or [""])
        size_pt = min(_SIZE_PT, max(5.0, self.column_in * 72 / (0.64 * (longest + 1))))
        heads = [self._wrapped(name, self.column_in, size_pt, 5) for name in names]
        self.head_in = 0.2 + 0.125 * max(2, *(1 + head.count("\n") for head in heads))
        self.next_y = self.head_in + 0.3
        height_in = self.next_y + _ROW_IN * (len(tree) - 0.4)
        self.figure = Figure(figsize=(_WIDTH_IN, height_in))
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, _WIDTH_IN), ylim=(height_in, 0))
        self.axes.set_axis_off()
        self.lines: list[list[tuple[float, float]]] = []
        self._draw_head(heads, size_pt, height_in)
        self.axes.plot(0.06, self._draw(list(tree), 0, 0.06), "o", color=_INK, markersize=6)
        self.axes.add_collection(LineCollection(self.lines, colors=_INK, linewidths=1.0, capstyle="projecting"))

    def _draw_head(self, heads: list[str], size_pt: float, height_in: float) -> None:
        axes, middle = self.axes, self.head_in / 2
        axes.axhspan(0, self.head_in, color=_SHADE, linewidth=0)
        axes.vlines([self._x(place) for place in range(len(heads) + 1)], 0, height_in, "#d5dae0", linewidth=0.6)
        for place, head in enumerate(heads):
            axes.text(self._x(place + 0.5), middle, head, ha="center", va="center", size=size_pt)
        axes.text(_WIDTH_IN - _ENDS_IN + 0.08, middle, Text("Outcome").render(self.lang), va="center", weight="bold")
        chance = Text("Probability").render(self.lang)
        axes.text(_WIDTH_IN - 0.05, middle, chance, ha="right", va="center", weight="bold")

    def _draw(self, ends: list[End], depth: int, from_x: float) -> float:
        """The ends that share their first `depth` steps. Returns the height of the line that leads to them."""
        onward: dict[Step, list[End]] = {}
        for end in ends:
            if len(end.path) > depth:
                onward.setdefault(end.path[depth], []).append(end)
        first = next(iter(onward.values()), None)
        fork_x = self._x(_place_steps(first[0].path, list(self.columns))[depth] if first else len(self.columns) - 0.15)
        heights = [self._draw_end(end, fork_x) for end in ends if len(end.path) == depth]
        for step, way in sorted(onward.items(), key=lambda pair: pair[0].answer is False):
            heights.append(self._draw(way, depth + 1, fork_x))
            x = self._x(_place_steps(way[0].path, list(self.columns))[depth]) + 0.05
            answer = self._wrapped(cell(step.answer, self.lang), self.column_in, _SIZE_PT, 1)
            self.axes.text(x, heights[-1] - 0.03, answer, va="bottom")
            self.axes.text(x, heights[-1] + 0.035, precise(step.probability, self.lang), va="top", color="#444444")
        y = (heights[0] + heights[-1]) / 2
        self.lines += [[(from_x, y), (fork_x, y)], [(fork_x, heights[0]), (fork_x, heights[-1])]]
        return y

    def _draw_end(self, end: End, from_x: float) -> float:
        y, x = self.next_y, _WIDTH_IN - _ENDS_IN
        self.next_y += _ROW_IN
        self.lines.append([(from_x, y), (x, y)])
        self.axes.text(x + 0.08, y, self._wrapped(term(end.outcome).render(self.lang), 1.6, _SIZE_PT, 2), va="center")
        self.axes.text(_WIDTH_IN - 0.05, y, precise(end.probability, self.lang), ha="right", va="center")
        return y

    def _x(self, column: float) -> float:
        return _ROOT_IN + column * self.column_in

    @staticmethod
    def _wrapped(words: str, width_in: float, size_pt: float, lines: int) -> str:
        return fill(printable(words), max(int(width_in * 72 / (0.62 * size_pt)), 3), max_lines=lines, placeholder="…")
