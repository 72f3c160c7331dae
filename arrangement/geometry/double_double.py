"""Numbers as pairs of floats (high, low), worth about 106 bits."""

from typing import Any, TypeAlias

from arrangement.runtime.kernels import before_compiling, inline

Pair: TypeAlias = tuple[float, float]


@inline
def two_sum(a: float, b: float) -> Pair:
    """Knuth's sum, with its exact rounding error."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def product_error(a: float, b: float, rounded: float) -> float:
    """Return a·b − `rounded` exactly: by Dekker's method, or compiled, by a fused multiply-add."""
    (p, q), (r, s) = _halves(a), _halves(b)
    return ((p * r - rounded) + p * s + q * r) + q * s


def _halves(a: float) -> Pair:
    """Veltkamp's split into two floats of 26 bits."""
    spread = (2.0**27 + 1) * a
    high = spread - (spread - a)
    return high, a - high


def _compile_product_error() -> None:
    from numba import float64
    from numba.extending import intrinsic, overload

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fma(*arguments)

    fused = intrinsic(lambda context, a, b, c: (float64(float64, float64, float64), emit))
    overload(product_error, jit_options={"_nrt": False, "forceinline": True}, strict=False)(
        lambda a, b, rounded: lambda a, b, rounded: fused(a, b, -rounded)
    )


before_compiling(_compile_product_error)


@inline
def product(a: Pair, b: Pair) -> Pair:
    """The exact product of the high parts, plus the cross terms."""
    high = a[0] * b[0]
    return high, product_error(a[0], b[0], high) + (a[0] * b[1] + a[1] * b[0])


@inline
def difference(a: Pair, b: Pair) -> Pair:
    """Return a − b. It is exact if both low parts are 0."""
    high, low = two_sum(a[0], -b[0])
    return two_sum(high, low + (a[1] - b[1]))


@inline
def quotient(top: Pair, bottom: Pair) -> Pair:
    high = top[0] / bottom[0]
    taken = product((high, 0.0), bottom)
    return high, (((top[0] - taken[0]) - taken[1]) + top[1]) / bottom[0]
