"""Diffusion and convection in tensor-product bases of high order, fixed on the walls."""

import functools
from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from scipy.interpolate import BSpline

Shapes = Callable[[np.ndarray, int], np.ndarray]


def assembled(
    shapes: Shapes, cells: int, degree: int, dimensions: int, wind: float
) -> sp.csr_matrix:
    """`shapes(x, order)` has a column of derivatives for each function on cells of length 1."""
    points, weights = np.polynomial.legendre.leggauss(degree + 1)
    x = (np.arange(cells)[:, None] + (points + 1) / 2).ravel()
    weight = sp.diags(np.tile(weights / 2, cells))
    values, slopes = (sp.csr_matrix(shapes(x, order)[:, 1:-1]) for order in (0, 1))
    mass = values.T @ weight @ values
    line = (slopes + wind * values).T @ weight @ slopes
    return sum(
        functools.reduce(sp.kron, [line if k == axis else mass for k in range(dimensions)]).tocsr()
        for axis in range(dimensions)
    )


def splines(
    cells: int, degree: int, dimensions: int, repeats: int = 1, wind: float = 0.0
) -> sp.csr_matrix:
    """Knots that repeat as often as the degree give the Bernstein basis."""
    inner = np.repeat(np.arange(1, cells), repeats)
    knots = np.concatenate([[0] * (degree + 1), inner, [cells] * (degree + 1)])
    shapes = BSpline(knots, np.eye(len(knots) - degree - 1), degree)
    return assembled(shapes, cells, degree, dimensions, wind)


def piecewise(local: list[np.polynomial.Polynomial], cells: int) -> Shapes:
    """Neighbouring cells share the last and the first of their functions."""
    degree = len(local) - 1

    def shapes(x: np.ndarray, order: int) -> np.ndarray:
        table = np.zeros((len(x), cells * degree + 1))
        cell = x.astype(int)
        for k, shape in enumerate(local):
            table[np.arange(len(x)), cell * degree + k] = shape.deriv(order)(x - cell)
        return table

    return shapes


def lagrange(cells: int, degree: int, dimensions: int, wind: float = 0.0) -> sp.csr_matrix:
    """On evenly spaced nodes, which condition a high degree badly."""
    nodes = np.linspace(0, 1, degree + 1)
    local = [np.polynomial.Polynomial.fit(nodes, one, degree) for one in np.eye(degree + 1)]
    return assembled(piecewise(local, cells), cells, degree, dimensions, wind)


def hierarchical(cells: int, degree: int, dimensions: int, wind: float = 0.0) -> sp.csr_matrix:
    """Hat functions and integrated Legendre polynomials, with the vertices first."""
    line = np.polynomial.Polynomial
    bubbles = [np.polynomial.Legendre.basis(k, [0, 1]).integ(lbnd=0) for k in range(1, degree)]
    a = assembled(
        piecewise([line([1, -1]), *bubbles, line([0, 1])], cells), cells, degree, dimensions, wind
    )
    return vertices_first(a, cells, degree, dimensions)


def vertices_first(a: sp.csr_matrix, cells: int, degree: int, dimensions: int) -> sp.csr_matrix:
    on_a_line = np.arange(1, cells * degree) % degree == 0
    order = np.argsort(~functools.reduce(np.kron, [on_a_line] * dimensions), kind="stable")
    return a[order][:, order]
