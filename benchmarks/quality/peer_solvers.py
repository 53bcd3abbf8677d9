"""The peers' side of peers.py and proofs.py. It needs no cspls, so any interpreter can run it.

Each line of standard input is a job in JSON, and each line of standard output its answer.
"""

import json
import math
import sys
import time
from collections.abc import Iterator
from itertools import islice
from typing import Any

MAX_PATTERNS = 20_000  # for HiGHS; a job with more counts as not proved


def cp_sat(
    lengths: list[int],
    demands: list[int],
    stock: int,
    time_limit: float,
    max_patterns: int,
    start: list[tuple[list[int], int]],
) -> dict[str, Any]:
    """The compact model: copies times counts cover the demand. It runs on all cores.

    It has tight domains, ordered counts, each pattern's capacity in linear form too, the material
    bound, and a complete first plan as a hint. Its seconds are those to a proof.
    """
    from ortools.sat.python import cp_model

    model, most_runs = cp_model.CpModel(), max(demands)
    start = sorted(start, key=lambda run: -run[1])
    start += [([0] * len(lengths), 0)] * (max_patterns - len(start))
    counts, patterns, outputs = [], [], []
    for hinted_copies, hinted_count in start:
        count = model.new_int_var(0, most_runs, "")
        model.add_hint(count, hinted_count)
        pattern, output = [], []
        for length, demand, hinted in zip(lengths, demands, hinted_copies, strict=True):
            most = min(stock // length, demand)
            pattern.append(model.new_int_var(0, most, ""))
            # With more output than this, one copy fewer would do.
            output.append(model.new_int_var(0, min(most * most_runs, demand + most_runs), ""))
            model.add_multiplication_equality(output[-1], [pattern[-1], count])
            model.add_hint(pattern[-1], hinted)
            model.add_hint(output[-1], hinted * hinted_count)
        model.add(cp_model.LinearExpr.weighted_sum(pattern, lengths) <= stock)
        model.add(cp_model.LinearExpr.weighted_sum(output, lengths) <= stock * count)
        if counts:
            model.add(counts[-1] >= count)
        counts.append(count)
        patterns.append(pattern)
        outputs.append(output)
    for item, demand in enumerate(demands):
        model.add(sum(output[item] for output in outputs) >= demand)
    model.add(sum(counts) >= -(-sum(map(int.__mul__, lengths, demands)) // stock))
    model.minimize(sum(counts))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    status = solver.solve(model)
    if status == cp_model.UNKNOWN:
        return {"runs": [], "seconds": math.inf}
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise RuntimeError(f"CP-SAT ended with {solver.status_name(status)}")
    runs = zip(patterns, counts, strict=True)
    return {
        "runs": [(list(map(solver.value, row)), solver.value(count)) for row, count in runs],
        "seconds": solver.wall_time if status == cp_model.OPTIMAL else math.inf,
    }


def maximal_patterns(lengths: list[int], demands: list[int], stock: int) -> Iterator[list[int]]:
    """Those with no room for another piece that is ordered."""

    def extend(copies: list[int], room: int, shortest_left: float) -> Iterator[list[int]]:
        if len(copies) == len(lengths):
            yield from [copies] * (room < shortest_left)
            return
        length, demand = lengths[len(copies)], demands[len(copies)]
        for more in range(min(demand, room // length), -1, -1):
            shortest = shortest_left if more == demand else min(shortest_left, length)
            yield from extend([*copies, more], room - more * length, shortest)

    return extend([], stock, math.inf)


def highs(
    lengths: list[int], demands: list[int], stock: int, time_limit: float, max_patterns: int
) -> dict[str, Any]:
    """A count and a binary for each maximal pattern. Its seconds are those to a proof.

    A count is at most what the pattern's items need, and each item needs some pattern.
    """
    import highspy
    import numpy as np

    table = np.array(list(islice(maximal_patterns(lengths, demands, stock), MAX_PATTERNS)))
    if len(table) == MAX_PATTERNS:
        return {"runs": [], "seconds": math.inf}
    model: Any = highspy.Highs()
    model.silent()
    model.setOptionValue("time_limit", float(time_limit))
    model.setOptionValue("mip_rel_gap", 0.0)
    longest = np.where(table > 0, -(-np.array(demands) // np.maximum(table, 1)), 0).max(axis=1)
    counts = [model.addIntegral(0, most, 1) for most in longest.tolist()]
    uses = [model.addBinary() for _ in counts]
    for count, use, most in zip(counts, uses, longest.tolist(), strict=True):
        model.addConstr(count <= most * use)
    model.addConstr(model.qsum(uses) <= max_patterns)
    for copies, demand in zip(table.T.tolist(), demands, strict=True):
        holders = [row for row, held in enumerate(copies) if held]
        model.addConstr(model.qsum(copies[row] * counts[row] for row in holders) >= demand)
        model.addConstr(model.qsum(uses[row] for row in holders) >= 1)
    started = time.perf_counter()
    model.run()
    seconds = time.perf_counter() - started
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return {"runs": [], "seconds": math.inf}
    values = map(round, model.getSolution().col_value[: len(table)])
    return {"runs": list(zip(table.tolist(), values, strict=True)), "seconds": seconds}


def packing_solver(
    lengths: list[int], demands: list[int], stock: int, time_limit: float
) -> dict[str, Any]:
    """Its default, any-time mode, with the time at which it first had its best plan."""
    from packingsolver import onedimensional

    builder = onedimensional.InstanceBuilder()
    builder.set_objective(onedimensional.Objective.BinPacking)
    builder.add_bin_type(stock, copies=sum(demands))
    for length, demand in zip(lengths, demands, strict=True):
        builder.add_item_type(length, copies=demand)
    instance, first_reached = builder.build(), {}

    def note(output: Any) -> None:
        if output.solution.full():
            seconds = time.perf_counter() - started
            first_reached.setdefault(output.solution.number_of_bins(), seconds)

    parameters = onedimensional.OptimizeParameters()
    parameters.time_limit, parameters.verbosity_level = time_limit, 0
    parameters.new_solution_callback = note
    started = time.perf_counter()
    solution = onedimensional.optimize(instance, parameters).solution
    seconds, runs = time.perf_counter() - started, []
    for index in range(solution.number_of_different_bins() if solution.full() else 0):
        run, copies = solution.bin(index), [0] * len(lengths)
        for item in run.items:
            copies[item.item_type_id] += 1
        runs.append((copies, run.copies))
    return {"runs": runs, "seconds": first_reached.get(solution.number_of_bins(), seconds)}


if __name__ == "__main__":
    peer = {"ortools": cp_sat, "highspy": highs, "packingsolver": packing_solver}[sys.argv[1]]
    for line in sys.stdin:
        print(json.dumps(peer(**json.loads(line))), flush=True)
