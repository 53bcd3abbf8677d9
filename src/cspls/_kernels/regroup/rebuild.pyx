"""Cut many runs anew, greedily, choosing each count as its pattern is filled."""

from libc.math cimport floor

from cspls._kernels.regroup.batch cimport Batch, Level, Order, member, release, up_to
from cspls._kernels.regroup.pattern_search cimport fill_one
from cspls._kernels.core.rng cimport random_below, random_exponential, random_unit
from cspls._kernels.regroup.runs cimport MAX_DRAFTS, Run, energy_of
from cspls._kernels.core.types cimport i64

cdef i64 EFFORT = 2_000_000  # for one batch
cdef i64 FILL_EFFORT = 5000  # for one count
cdef int RETREATS = 3  # from dead ends, for one batch
cdef double COUNT_DROP = 0.15  # how far below the largest count a search starts, on average


cdef bint rebuild_greedily(Batch batch, double threshold) noexcept nogil:
    """Again and again, cut the longest run whose pattern wastes no more than its share."""
    cdef i64 work_limit = batch.work + EFFORT
    cdef double ceiling = threshold + release(batch)
    cdef int retreats = RETREATS
    cdef Level* level = &batch.levels[0]
    ceiling -= batch.runs.cost_weight * draw_supply(batch)
    while batch.load_needed() > 0:
        if batch.runs.n_drafts < MAX_DRAFTS and fill_longest(batch, ceiling):
            batch.draft(0)
            batch.deduct(level.copies, level.count)
            batch.supply[level.stock] -= level.count
            ceiling -= energy_of(level.count)
        elif retreats and batch.runs.n_drafts:
            retreats -= 1
            for _ in range(min(batch.runs.n_drafts, 1 + random_below(&batch.rng, 4))):
                ceiling += retract(batch)
        else:
            work_limit = 0
        if batch.work > work_limit:
            batch.runs.discard()
            return False
    return batch.runs.settle(threshold)


cdef double draw_supply(Batch batch) noexcept nogil:
    """Set out the members' stock, at times with less of one and more of another; give its cost."""
    cdef int k, stock = member(batch, random_below(&batch.rng, batch.n_members)).stock
    cdef double most, cost = 0.0, allowance = batch.runs.max_cost - batch.runs.cost
    cdef i64 runs = 0, amount
    for k in range(batch.rules.n_stocks):
        batch.supply[k] = 0
    for k in range(batch.n_members):
        batch.supply[member(batch, k).stock] += member(batch, k).count
        runs += member(batch, k).count
    if random_below(&batch.rng, 4 if allowance or batch.rules.n_stocks > 1 else 16) == 0:
        amount = up_to(batch, batch.supply[stock])
        batch.supply[stock] -= amount
        allowance += batch.rules.costs[stock] * amount
    if batch.rules.n_stocks > 1:
        stock = random_below(&batch.rng, batch.rules.n_stocks)
    most = min(runs, batch.rules.available[stock] - batch.runs.used[stock])
    if batch.rules.costs[stock]:
        most = min(most, allowance / batch.rules.costs[stock])
    if most >= 1 and batch.rules.capacities[stock] and random_below(&batch.rng, 4):
        batch.supply[stock] += <i64>most if random_below(&batch.rng, 3) == 0 else up_to(batch, most)
    for k in range(batch.rules.n_stocks):
        cost += batch.rules.costs[k] * batch.supply[k]
    return cost


cdef double retract(Batch batch) noexcept nogil:
    """Take back the last draft, and return its energy."""
    batch.runs.n_drafts -= 1
    cdef int slot = batch.runs.order[batch.runs.n_runs + batch.runs.n_drafts]
    cdef Run* run = &batch.runs.slots[slot]
    cdef int entry, k = 0
    for entry in range(slot * batch.runs.width, slot * batch.runs.width + run.kinds):
        while batch.orders[k].item != batch.runs.items[entry]:
            k += 1
        batch.orders[k].need += run.count * batch.runs.copies[entry]
    batch.supply[run.stock] += run.count
    batch.work += 30 + batch.n_orders
    return energy_of(run.count)


cdef bint fill_longest(Batch batch, double ceiling) noexcept nogil:
    """Fill level 0 for a count near the largest possible, if the rest may stay under `ceiling`."""
    cdef Level* level = &batch.levels[0]
    cdef double load = batch.load_needed(), capacity = 0.0, fewest_runs
    cdef i64 count, min_load, supply, size, runs = 0
    cdef int stock
    for stock in range(batch.rules.n_stocks):
        if batch.supply[stock]:
            runs += batch.supply[stock]
            capacity += <double>batch.supply[stock] * batch.rules.capacities[stock]
            if random_unit(&batch.rng) * runs <= batch.supply[stock]:
                level.stock = stock
    batch.work += 100 + 3 * batch.n_orders + 2 * batch.rules.n_stocks
    if capacity < load:
        return False
    supply, size = batch.supply[level.stock], batch.rules.capacities[level.stock]
    min_load = max(1, <i64>(size * load / capacity + random_unit(&batch.rng)))
    count = longest_run(batch, min_load, supply)
    if count < supply:
        count -= <i64>(count * COUNT_DROP * random_exponential(&batch.rng))
    count = max(count, batch.rules.min_run)
    fewest_runs = load / batch.rules.max_capacity
    while supply >= count >= batch.rules.min_run:
        if energy_of(count) * max(1.0, floor(fewest_runs / count)) > ceiling:
            return False
        level.count, level.later_runs, level.later_min_load = count, runs - count, 0.0
        level.later_capacity = capacity - <double>count * size
        if fill_one(batch, min_load, FILL_EFFORT):
            return True
        count -= 1 + count // 16
    return False


cdef i64 longest_run(Batch batch, i64 min_load, i64 high) noexcept nogil:
    """About the largest count up to `high` for which the needs hold `min_load` in each run."""
    cdef i64 amount, middle, low = 0
    cdef double load, own, peak, inverse
    cdef Order* order
    cdef int k
    high = min(high, batch.max_need)
    while low + low // 64 < high:
        middle = (low + high + 1) // 2
        load, peak, inverse = 0.0, 0.0, (1 + 1e-14) / middle
        for k in range(batch.n_orders):
            order = &batch.orders[k]
            amount = max(0, order.need + min(order.spare, middle // 4))
            own = <double><i64>(amount * inverse) * order.size
            load, peak = load + own, max(peak, own)
        batch.work += 10 + 2 * batch.n_orders
        if min(load, peak * batch.rules.max_lengths) >= min_load:
            low = middle
        else:
            high = middle - 1
    return low
