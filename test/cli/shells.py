"""Shells of flat MITC4 facets and frames of beams, with six unknowns at each node."""

import numpy as np
import scipy.sparse as sp
from elasticity import assembled

System = tuple[sp.csr_matrix, np.ndarray]

POISSON = 0.3
SHEAR = 0.5 / (1 + POISSON)
CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
U, V, W, ABOUT_X, ABOUT_Y, DRILL = range(6)


def modes_of(points: np.ndarray) -> np.ndarray:
    modes = np.tile(np.eye(6), (len(points), 1, 1))
    for axis in range(3):
        modes[:, :3, 3 + axis] = np.cross(np.eye(3)[axis], points)
    return modes.reshape(-1, 6)


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def hats(at: tuple[float, float]) -> tuple[np.ndarray, np.ndarray]:
    """The values of the four bilinear functions, and their derivatives."""
    along = 1 + CORNERS * at
    return along.prod(axis=1) / 4, (CORNERS * along[:, ::-1]).T / 4


def edge_shear(x: np.ndarray, axis: int, side: int) -> np.ndarray:
    values, slopes = hats((0, side) if axis == 0 else (side, 0))
    tangent = slopes[axis] @ x
    strain = np.zeros((len(x), 4, 6))
    strain[..., W] = slopes[axis]
    strain[..., ABOUT_Y], strain[..., ABOUT_X] = values * tangent[:, :1], -values * tangent[:, 1:]
    return strain


def energy(strain: np.ndarray, material: np.ndarray) -> np.ndarray:
    strain = strain.reshape(len(strain), len(material), -1)
    return strain.swapaxes(1, 2) @ material @ strain


def facet_matrices(x: np.ndarray, thickness: float) -> np.ndarray:
    """In their own planes, where the corners are at x."""
    plane = np.array([[1, POISSON, 0], [POISSON, 1, 0], [0, 0, (1 - POISSON) / 2]])
    plane *= thickness / (1 - POISSON**2)
    total = 0
    for at in CORNERS / np.sqrt(3):
        values, slopes = hats(at)
        jacobian = slopes @ x
        dx, dy = (np.linalg.inv(jacobian) @ slopes).swapaxes(0, 1)
        stretch, bend, drill = (np.zeros((len(x), count, 4, 6)) for count in (3, 3, 1))
        stretch[:, 0, :, U] = stretch[:, 2, :, V] = bend[:, 0, :, ABOUT_Y] = dx
        stretch[:, 1, :, V] = stretch[:, 2, :, U] = bend[:, 2, :, ABOUT_Y] = dy
        bend[:, 1, :, ABOUT_X], bend[:, 2, :, ABOUT_X] = -dy, -dx
        drill[:, 0, :, DRILL], drill[:, 0, :, U], drill[:, 0, :, V] = values, dy / 2, -dx / 2
        tied = [
            sum((1 + side * at[1 - axis]) / 2 * edge_shear(x, axis, side) for side in (-1, 1))
            for axis in range(2)
        ]
        shear = np.linalg.inv(jacobian) @ np.stack(tied, axis=1).reshape(len(x), 2, 24)
        total += np.linalg.det(jacobian)[:, None, None] * (
            energy(stretch, plane)
            + energy(bend, thickness**2 / 12 * plane)
            + energy(shear, 5 / 6 * SHEAR * thickness * np.eye(2))
            + energy(drill, SHEAR * thickness / 100 * np.eye(1))
        )
    return total


def shell(points: np.ndarray, cells: np.ndarray, thickness: float) -> System:
    corners = points[cells] - points[cells].mean(axis=1, keepdims=True)
    diagonals = corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]
    first, normal = unit(diagonals[0] - diagonals[1]), unit(np.cross(*diagonals))
    axes = np.stack([first, np.cross(normal, first), normal], axis=1)
    local = facet_matrices((corners @ axes.swapaxes(1, 2))[..., :2], thickness)
    turn = np.einsum("ij,eab->eiajb", np.eye(8), axes).reshape(-1, 24, 24)
    # A warped facet would resist rigid motions.
    rigid = np.linalg.qr(modes_of(corners.reshape(-1, 3)).reshape(-1, 24, 6))[0]
    turn = turn - turn @ rigid @ rigid.swapaxes(1, 2)
    a = assembled(cells, (turn.swapaxes(1, 2) @ local @ turn).reshape(-1, 4, 6, 4, 6))
    return (a + a.T) / 2, modes_of(points)


def sheet(side: int, thickness: float, radius: float = 0) -> System:
    """A free square of cells of about unit size, which is flat or part of a cylinder."""
    grid = np.indices((side, side)).reshape(2, -1)
    along, across = grid + np.random.default_rng(1).uniform(-0.15, 0.15, grid.shape)
    angle = across / (radius or 1)
    section = [radius * np.sin(angle), radius * np.cos(angle)] if radius else [across, 0 * across]
    starts = np.flatnonzero((grid < side - 1).all(axis=0))
    cells = starts[:, None] + [0, side, side + 1, 1]
    return shell(np.stack([along, *section], axis=1), cells, thickness)


def frame(side: int, width: float) -> System:
    """A free lattice of square beams of about unit length."""
    grid = np.indices((side,) * 3).reshape(3, -1)
    points = grid.T + np.random.default_rng(1).uniform(-0.15, 0.15, grid.T.shape)
    starts = [np.flatnonzero(grid[axis] < side - 1) for axis in range(3)]
    beams = np.concatenate([at[:, None] + [0, side ** (2 - k)] for k, at in enumerate(starts)])
    arm = points[beams[:, 1]] - points[beams[:, 0]]
    length = np.linalg.norm(arm, axis=1)[:, None, None]
    axial = unit(arm)[:, :, None] * unit(arm)[:, None]
    one, lever = np.eye(3) + 0 * axial, np.cross(arm[:, None], np.eye(3)).swapaxes(1, 2) / 2
    shift, turn = np.block([-one, lever, one, lever]), np.block([0 * one, -one, 0 * one, one])
    area, moment = width**2, width**4 / 12
    force = area / length * axial + (one - axial) / (length**3 / (12 * moment) + 3 * length / area)
    torque = moment / length * (one - 0.2 * axial)
    local = shift.swapaxes(1, 2) @ force @ shift + turn.swapaxes(1, 2) @ torque @ turn
    a = assembled(beams, local.reshape(-1, 2, 6, 2, 6))
    return (a + a.T) / 2, modes_of(points)


def clamped(system: System, nodes: int) -> System:
    """Without the first nodes."""
    a, modes = system
    return a[6 * nodes :, 6 * nodes :], modes[6 * nodes :]
