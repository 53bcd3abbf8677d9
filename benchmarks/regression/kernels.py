"""10,000 calls of each inner kernel."""

from benchmarks.speed import kernels

from ._common import ByClass

CALLS = 10_000


class Kernels(ByClass):
    params = [6, 8, 12]

    def setup(self, number: int) -> None:
        self.kernels = kernels.Kernels(number)

    def time_pivot(self, number: int) -> None:
        self.kernels.pivot(CALLS)

    def time_swap(self, number: int) -> None:
        self.kernels.swap(CALLS)

    def time_patgen(self, number: int) -> None:
        self.kernels.patgen(CALLS)
