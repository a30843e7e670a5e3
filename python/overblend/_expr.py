"""Whole expressions of the compositing algebra."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, SupportsIndex, TypeAlias, Unpack

from . import _native
from ._layer import (
    Checked,
    Inputs,
    Options,
    Placed,
    Source,
    check_names,
    number_of,
    operator_of,
    pair_of,
)
from ._mask import MaskLike
from ._surface import Box

Operand: TypeAlias = "Expr | Source"


class Step(NamedTuple):
    """A method of the native expression, and those of its arguments that are no expressions."""

    method: str
    numbers: Sequence[float] = ()
    op: str = ""
    layer: Placed | None = None


class Expr:
    """A picture made of layers and operators, which `render` draws in one pass and rounds once.

    Start from a `Layer`, or from `Expr.destination()`. Each method returns a new expression, and
    takes an image or a colour in the place of one. Images are read when they are rendered.
    """

    __slots__ = ("_nodes", "_operands", "_step")

    def __init__(self, step: Step, *operands: Operand) -> None:
        if not isinstance(step, Step):
            raise TypeError("start an expression from Layer(image) or Expr.destination()")
        self._step, self._operands = step, tuple(map(expr_of, operands))
        self._nodes: int = 1 + sum(operand._nodes for operand in self._operands)
        if self._nodes > _native.MAX_NODES:
            raise ValueError(f"an expression may have {_native.MAX_NODES} layers and operators")

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        # Pickle would go one level deeper for each operator.
        return (
            (_from_rows, (_rows_of(self),)) if self._operands else super().__reduce_ex__(protocol)
        )

    @staticmethod
    def destination() -> "Expr":
        """What the image that is rendered to holds before the call."""
        return Expr(Step("destination"))

    def apply(self, op: str, dst: Operand) -> "Expr":
        """This as the source of any operator or blend mode, on `dst`."""
        return Expr(Step("apply", op=operator_of(op)), self, dst)

    def stack(self, layers: Iterable["tuple[str, Operand] | Operand"]) -> "Expr":
        """Draws each (operator, layer) in turn on this, bottom first. A bare layer goes over."""
        result = self
        for op, layer in map(_with_operator, layers):
            result = expr_of(layer).apply(op, result)
        return result

    def over(self, dst: Operand) -> "Expr":
        """This in front of `dst`."""
        return self.apply("over", dst)

    def inside(self, dst: Operand) -> "Expr":
        """The part of this that is inside `dst`."""
        return self.apply("in", dst)

    def outside(self, dst: Operand) -> "Expr":
        """The part of this that is outside `dst`."""
        return self.apply("out", dst)

    def atop(self, dst: Operand) -> "Expr":
        """The part of this that is inside `dst`, in front of it."""
        return self.apply("atop", dst)

    def xor(self, dst: Operand) -> "Expr":
        """Each where the other is not."""
        return self.apply("xor", dst)

    def plus(self, dst: Operand) -> "Expr":
        """The sum."""
        return self.apply("plus", dst)

    def arithmetic(self, b: Operand, k: tuple[float, float, float, float]) -> "Expr":
        """SVG's k1·a·b + k2·a + k3·b + k4 on premultiplied channels, with this as a."""
        if len(k) != 4:
            raise ValueError(f"k must be four numbers, not {len(k)}")
        return Expr(Step("arithmetic", [number_of(each, "k") for each in k]), self, b)

    def cross_dissolve(self, to: Operand, t: float) -> "Expr":
        """This at t = 0, turning into `to` at t = 1."""
        return Expr(Step("cross_dissolve", [number_of(t, "t")]), self, to)

    def darken(self, factor: float) -> "Expr":
        """Multiplies colour."""
        return Expr(Step("darken", [number_of(factor, "a factor")]), self)

    def dissolve(self, factor: float) -> "Expr":
        """Multiplies colour and alpha: a fade."""
        return Expr(Step("dissolve", [number_of(factor, "a factor")]), self)

    def opaque(self, factor: float) -> "Expr":
        """Multiplies alpha, and leaves premultiplied colour."""
        return Expr(Step("opaque", [number_of(factor, "a factor")]), self)

    def translate(self, dx: int, dy: int) -> "Expr":
        """Moves every layer."""
        return Expr(Step("translate", pair_of((dx, dy), "dx and dy")), self)


class Layer(Expr):
    """An image or a colour in an expression, with the options of `composite`.

    It is transparent outside its rectangle.
    """

    __slots__ = ("_arguments",)

    def __init__(
        self,
        src: Source,
        *,
        at: tuple[int, int] = (0, 0),
        opacity: float = 1.0,
        mask: "MaskLike | None" = None,
        **options: Unpack[Options],
    ) -> None:
        check_names(options)
        pair_of(at, "at")
        number_of(opacity, "opacity")
        super().__init__(Step("layer"))
        self._arguments = (src, at, opacity, mask, options)


def expr_of(value: Any) -> Expr:
    return value if isinstance(value, Expr) else Layer(value)


def _with_operator(item: Any) -> tuple[Any, Any]:
    # A colour has three or four numbers, and no image is a sequence.
    is_pair = isinstance(item, Sequence) and len(item) == 2 or isinstance(item, Iterator)
    op, layer = item if is_pair else ("over", item)
    return op, layer


# A leaf as it is, or a step with the indices of its operands among the rows before it.
_Row: TypeAlias = Expr | tuple[Step, list[int]]


def _rows_of(expr: Expr) -> list[_Row]:
    rows: list[_Row] = []
    indices: dict[Expr, int] = {}
    pending = [expr]
    while pending:
        if missing := [operand for operand in pending[-1]._operands if operand not in indices]:
            pending.extend(missing)
        elif (node := pending.pop()) not in indices:
            operands = [indices[operand] for operand in node._operands]
            indices[node] = len(rows)
            rows.append((node._step, operands) if operands else node)
    return rows


def _from_rows(rows: list[_Row]) -> Expr:
    nodes: list[Expr] = []
    for row in rows:
        nodes.append(row if isinstance(row, Expr) else Expr(row[0], *(nodes[i] for i in row[1])))
    return nodes[-1]


def steps_of(expr: Expr, inputs: Inputs, window: Box) -> list[Step]:
    """In postfix order, with each step's first operand nearest to it.

    Layers are moved here, where integers have no limit, and are then cut to the `window`.
    """
    steps, pending = [], [(expr, (0, 0))]
    placed: dict[tuple[Expr, tuple[int, int]], Step] = {}
    while pending:
        node, offset = key = pending.pop()
        if isinstance(node, Layer):
            if key not in placed:
                layer = Checked(*node._arguments).place(inputs, window, offset)
                placed[key] = Step("layer", layer=layer)
            steps.append(placed[key])
        elif node._step.method == "translate":
            dx, dy = map(int, node._step.numbers)
            offset = offset[0] + dx, offset[1] + dy
        else:
            steps.append(node._step)
        pending.extend((operand, offset) for operand in reversed(node._operands))
    return steps[::-1]
