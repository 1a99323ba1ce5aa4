"""Seeded M-matrices whose neighbourhoods grow fast: networks, and grids in many dimensions."""

from functools import reduce

import numpy as np
import scipy.sparse as sp


def random_links(
    points: int, degree: int, groups: int = 1, spread: float = 0.0, seed: int = 0
) -> sp.csr_matrix:
    """Each point links to `degree` others of its group, with lognormal weights."""
    random = np.random.default_rng(seed)
    size = points // groups
    rows = np.repeat(np.arange(points), degree)
    columns = rows // size * size + (rows + random.integers(1, size, rows.size)) % size
    weights = np.exp(spread * random.normal(size=rows.size))
    return sp.csr_matrix((weights, (rows, columns)), shape=(points, points))


def graph_laplacian(links: sp.spmatrix, grounded: int = 0) -> sp.csr_matrix:
    """Rows sum to zero, except those of the first `grounded` points."""
    degrees = np.asarray(links.sum(axis=1)).ravel()
    degrees[:grounded] *= 2
    return sp.csr_matrix(sp.diags(degrees) - links)


def undirected(points: int, degree: int, grounded: int = 1, **shape: float) -> sp.csr_matrix:
    links = random_links(points, degree, **shape)
    return graph_laplacian(links + links.T, grounded)


def with_lumped_point(a: sp.spmatrix, coupling: float) -> sp.csr_matrix:
    """A last point that exchanges with all others, as a well-mixed bath does."""
    points = a.shape[0]
    bath = sp.csr_matrix(np.full((points, 1), -coupling))
    own = sp.csr_matrix([[1.001 * points * coupling]])
    return sp.bmat([[a + coupling * sp.eye(points), bath], [bath.T, own]], format="csr")


def page_rank(points: int, degree: int, damping: float) -> sp.csr_matrix:
    return sp.csr_matrix(sp.eye(points) - damping / degree * random_links(points, degree).T)


def page_rank_with_hubs(points: int, degree: int, damping: float) -> sp.csr_matrix:
    """The links that a point receives follow a power law."""
    sources = np.repeat(np.arange(points), degree)
    targets = (points * np.random.default_rng(0).random(sources.size) ** 6).astype(int)
    targets += targets == sources
    shares = np.full(sources.size, damping / degree)
    return sp.eye(points) - sp.csr_matrix((shares, (targets, sources)), shape=(points, points))


def hypercube(side: int, winds: list[float]) -> sp.csr_matrix:
    """Upwind convection and diffusion, with one dimension for each wind."""
    lines = [sp.diags([-1 - w, 2 + w, -1], [-1, 0, 1], shape=(side, side)) for w in winds]
    return reduce(lambda a, b: sp.kronsum(a, b, format="csr"), lines)
