"""The methods that the benchmark compares, as arguments of its program."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Method:
    label: str
    arguments: tuple[str, ...] = ()


def settings(*options: str) -> tuple[str, ...]:
    return tuple(word for option in options for word in ("--set", option))


def muelu(algorithm: str, krylov: str, *options: str) -> Method:
    # The C API gathers the coarsest level for KLU, which Debian 12 gets wrong on several ranks.
    common = settings(
        f"multigrid algorithm={algorithm}",
        "smoother: type=RELAXATION",
        "smoother: params/relaxation: type=Symmetric Gauss-Seidel",
        "smoother: params/relaxation: sweeps=1",
        "coarse: max size=100",
        "coarse: type=KLU",
    )
    return Method(algorithm, ("--krylov", krylov, *common, *settings(*options)))


RBAMG = Method("rbamg")

# hypre's settings are in hypre_peer.c.
PEERS = (
    Method("boomeramg", ("--library", "boomeramg", "--krylov", "cg-if-symmetric")),
    Method("air", ("--library", "air", "--krylov", "gmres")),
    muelu("sa", "cg-if-symmetric"),
    muelu(
        "classical",
        "cg-if-symmetric",
        "aggregation: type=classical",
        "aggregation: drop scheme=classical",
        "aggregation: classical scheme=classical modified",
        "aggregation: drop tol=0.0",
    ),
    muelu("pg", "gmres", "problem: symmetric=false"),
)

KOKKOS = (
    Method("MueLu Kokkos sa", muelu("sa", "cg-if-symmetric", "use kokkos refactor=true").arguments),
    Method("Kokkos path", settings("rbamg: execution=kokkos")),
)

THREADS = (
    Method("1 thread", settings("rbamg: threads=1")),
    Method("2 threads", settings("rbamg: threads=2")),
)

ENTRY_POINT = ("--library", "cxx", "--krylov", "cg-if-symmetric")
CXX = (
    Method("C++", ENTRY_POINT),
    Method("C++, levels released", (*ENTRY_POINT, *settings("rbamg: keep levels=off"))),
)

TITLES = {
    "rbamg": "RBAMG",
    "boomeramg": "BoomerAMG",
    "air": "hypre AIR",
    "sa": "MueLu sa",
    "classical": "MueLu classical",
    "pg": "MueLu pg",
}


def is_peer(label: str) -> bool:
    return any(peer.label == label for peer in PEERS)


def title(label: str) -> str:
    return TITLES.get(label, label)
