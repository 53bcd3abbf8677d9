"""10,000 calls of each inner kernel."""

from ._common import ByClass

CALLS = 10_000


class Kernels(ByClass):
    params = [6, 8, 12]

    def setup(self, number: int) -> None:
        try:
            from benchmarks.speed import kernels
        except ModuleNotFoundError as error:
            raise NotImplementedError(error) from error  # asv's way to skip; it prints the reason
        self.kernels = kernels.Kernels(number)

    def time_pivot(self, number: int) -> None:
        self.kernels.pivot(CALLS)

    def time_swap(self, number: int) -> None:
        self.kernels.swap(CALLS)

    def time_patgen(self, number: int) -> None:
        self.kernels.patgen(CALLS)
