"""Algebra for arrays so small that a call to LAPACK or libm would cost more than the work.

A 3-vector is a tuple, which the compiler keeps in registers.
"""

import math
from typing import Any

import numpy as np

from sixdma.model.arrays import Complexes, Floats
from sixdma.solvers.compiled import inline_kernel

Vector = tuple[Any, Any, Any]
ZERO = (0.0, 0.0, 0.0)
#: Marks a computed index as not negative, so that Numba does not test for a negative one.
unsigned: Any = np.uintp


@inline_kernel
def row(matrix: Floats | Complexes, i: int) -> Vector:
    """Row i of an (n, 3) array."""
    return matrix[i, 0], matrix[i, 1], matrix[i, 2]


@inline_kernel
def dot(a: Vector, b: Vector) -> Any:
    """a · b, with no conjugate."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline_kernel
def cross(a: Vector, b: Vector) -> Vector:
    """a × b."""
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline_kernel
def add_scaled(a: Vector, scale: Any, b: Vector) -> Vector:
    """a + scale b."""
    return a[0] + scale * b[0], a[1] + scale * b[1], a[2] + scale * b[2]


@inline_kernel
def abs2(z: complex) -> float:
    """|z|², with no square root."""
    return z.real * z.real + z.imag * z.imag


@inline_kernel
def unit_modulus(z: complex) -> complex:
    """z / |z|, and 1 for zero."""
    size = math.sqrt(abs2(z))
    return complex(z.real / size, z.imag / size) if size > 1e-150 else 1 + 0j


@inline_kernel
def phasor(turns: float) -> complex:
    """exp(j 2π turns) to rounding error. Unlike a call to libm, a loop of these is vectorised."""
    x = (turns - np.rint(turns)) * (math.pi / 2)  # a quarter of the angle, within ±π/4
    cos = sinc = 1.0
    for n in range(16, 0, -2):  # Taylor's series, by Horner's rule
        cos = 1 - cos * (x * x * (1 / (n * (n - 1))))
        sinc = 1 - sinc * (x * x * (1 / (n * (n + 1))))
    half = complex(cos, x * sinc) * complex(cos, x * sinc)
    return half * half


@inline_kernel
def sum_of(values: Floats) -> float:
    """The sum of a vector's entries. It compiles sooner than NumPy's."""
    total = 0.0
    for i in range(len(values)):
        total += values[i]
    return total


@inline_kernel
def vdot(a: Complexes, b: Complexes) -> complex:
    """aᴴ b."""
    total = 0j
    for i in range(len(a)):
        total += a[i].conjugate() * b[i]
    return total


@inline_kernel
def orthogonalize(rows: Complexes) -> float:
    """Rotate pairs of rows until all are orthogonal: the one-sided Jacobi method.

    The sum of r rᴴ over the rows r does not change, so the rows become its eigenvectors. Each one's
    squared length is its eigenvalue. Returns the eigenvalue below which a row is rounding error.
    LAPACK's routine xGESVJ uses the same method, and lists its sources.
    """
    threshold = 1e-280
    for i in range(len(rows)):
        threshold += 1e-26 * vdot(rows[i], rows[i]).real
    for _ in range(40):
        done = True
        for i in range(len(rows)):
            for j in range(i):
                a, b = rows[i], rows[j]
                aa, bb, ab = 0.0, 0.0, 0j
                for s in range(len(a)):
                    aa, bb, ab = aa + abs2(a[s]), bb + abs2(b[s]), ab + a[s].conjugate() * b[s]
                if min(aa, bb) <= threshold or abs2(ab) <= 1e-26 * aa * bb:
                    continue
                done = False
                gap = (bb - aa) / 2
                tan = ab * (1 / (gap + math.copysign(math.sqrt(gap * gap + abs2(ab)), gap)))
                cos = 1 / math.sqrt(1 + abs2(tan))
                for s in range(len(a)):
                    a[s], b[s] = cos * (a[s] - tan.conjugate() * b[s]), cos * (b[s] + tan * a[s])
        if done:
            break
    return threshold


@inline_kernel
def invert(matrix: Complexes) -> None:
    """Invert a positive-definite matrix in place, by Gauss-Jordan elimination."""
    size = len(matrix)
    for p in range(size):
        scale = 1 / matrix[p, p].real
        matrix[p, p] = 1
        for j in range(size):
            matrix[p, j] *= scale
        for i in range(size):
            if i != p:
                factor, matrix[i, p] = matrix[i, p], 0
                for j in range(size):
                    matrix[i, j] -= factor * matrix[p, j]
