"""The peers' side of peers.py. It needs no cspls, so any interpreter can run it.

Each line of standard input is a job in JSON, and each line of standard output its answer.
"""

import json
import sys
import time
from typing import Any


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
    bound, and a complete first plan as a hint.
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
        return {"runs": []}
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise RuntimeError(f"CP-SAT ended with {solver.status_name(status)}")
    runs = zip(patterns, counts, strict=True)
    return {"runs": [(list(map(solver.value, row)), solver.value(count)) for row, count in runs]}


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
    peer = {"ortools": cp_sat, "packingsolver": packing_solver}[sys.argv[1]]
    for line in sys.stdin:
        print(json.dumps(peer(**json.loads(line))), flush=True)
