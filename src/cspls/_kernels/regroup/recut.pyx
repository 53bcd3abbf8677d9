"""Cut a few runs anew, with counts close to those that they have."""

from libc.stdlib cimport llabs

from cspls._kernels.regroup.batch cimport Batch, Level, Order, member, release, up_to
from cspls._kernels.regroup.pattern_search cimport fill_all
from cspls._kernels.core.rng cimport random_below, random_unit
from cspls._kernels.regroup.runs cimport energy_of
from cspls._kernels.core.types cimport ceil_div, i64

cdef int COUNT_TRIES = 6  # for one batch
cdef i64 EFFORT = 9000  # for one set of counts
cdef double MERGE_SHARE = 0.3
cdef double KEEP_SHARE = 0.15
cdef double SHIFT_AGAIN = 0.3
cdef double COST_SHARE = 0.25


cdef bint recut(Batch batch, double threshold) noexcept nogil:
    """Try the members' counts, with two merged, one split, or runs moved between them."""
    cdef double ceiling = threshold + release(batch), load = batch.load_needed()
    cdef int attempt, depth
    for attempt in range(COUNT_TRIES):
        batch.work += 150
        batch.n_levels = batch.n_members
        for depth in range(batch.n_levels):
            batch.levels[depth].count = member(batch, depth).count
            batch.levels[depth].stock = member(batch, depth).stock
        vary_counts(batch, may_split=threshold > 1 and attempt < 2, may_keep=attempt < 3)
        vary_cost(batch, load)
        if order_levels(batch) and promising(batch, load, ceiling) and fill_all(batch, EFFORT):
            for depth in range(batch.n_levels):
                batch.draft(depth)
            return batch.runs.settle(threshold)
    batch.runs.discard()
    return False


cdef inline Level* any_level(Batch batch) noexcept nogil:
    return &batch.levels[random_below(&batch.rng, batch.n_levels)]


cdef i64 likely_amount(Batch batch, i64 count) noexcept nogil:
    """A number of runs to move: one that makes counts agree with each other or with a need."""
    cdef int kind = random_below(&batch.rng, 4)
    cdef i64 other = member(batch, random_below(&batch.rng, batch.n_members)).count
    if kind == 0:
        return other
    if kind == 1:
        return llabs(other - member(batch, random_below(&batch.rng, batch.n_members)).count)
    if kind == 2:
        return llabs(count - finishing_count(batch))
    return 1 + <i64>(random_unit(&batch.rng) * count)


cdef i64 finishing_count(Batch batch) noexcept nogil:
    """A count with which one pattern could make all of some order."""
    cdef Order* order = &batch.orders[random_below(&batch.rng, batch.n_orders)]
    cdef i64 need = max(1, order.need), copies = 1
    while copies < order.max_copies and random_below(&batch.rng, 2):
        copies += 1
    cdef i64 count = ceil_div(need, copies)
    return count if count * copies <= need + order.spare else need


cdef void vary_counts(Batch batch, bint may_split, bint may_keep) noexcept nogil:
    cdef double draw = random_unit(&batch.rng)
    cdef Level* giver = any_level(batch)
    cdef Level* taker
    cdef i64 amount = 0
    cdef int shifts = 0
    if may_split:
        taker = &batch.levels[batch.n_levels]
        batch.n_levels += 1
        taker.stock, taker.count = giver.stock, likely_amount(batch, giver.count)
        giver.count -= taker.count
    elif draw < MERGE_SHARE:
        taker = another_level(batch, giver)
        giver.count, taker.count = 0, taker.count + giver.count
    elif draw > MERGE_SHARE + KEEP_SHARE or not may_keep:
        shifts = 1
    while random_unit(&batch.rng) < SHIFT_AGAIN:
        shifts += 1
    for _ in range(shifts):
        giver = any_level(batch)
        taker = another_level(batch, giver)
        if giver.count <= 0 or taker.count <= 0:
            continue
        if amount == 0 or random_below(&batch.rng, 2):
            amount = likely_amount(batch, giver.count)
        if amount > giver.count or amount <= taker.count and random_below(&batch.rng, 2):
            giver, taker = taker, giver
        giver.count -= amount
        taker.count += amount


cdef inline Level* another_level(Batch batch, Level* level) noexcept nogil:
    """The level itself if it is the only one."""
    cdef int step = 1 + random_below(&batch.rng, batch.n_levels - 1)
    return &batch.levels[(level - &batch.levels[0] + step) % batch.n_levels]


cdef void vary_cost(Batch batch, double load) noexcept nogil:
    """Now and then change a stock, or the total of the counts."""
    cdef Level* level = any_level(batch)
    cdef double price = batch.rules.costs[level.stock], spare = -load
    cdef double allowance = batch.runs.max_cost - batch.runs.cost
    cdef int depth, kind
    if random_unit(&batch.rng) > COST_SHARE:
        return
    kind = random_below(&batch.rng, 4)
    if kind == 0:
        level.stock = random_below(&batch.rng, batch.rules.n_stocks)
    elif kind == 1:
        for depth in range(batch.n_levels):
            spare += (
                <double>batch.levels[depth].count
                * batch.rules.capacities[batch.levels[depth].stock]
            )
        spare = min(spare / batch.rules.capacities[level.stock], <double>level.count)
        if spare >= 1 and (allowance >= price or random_below(&batch.rng, 4) == 0):
            level.count -= up_to(batch, spare)
    elif allowance >= price and batch.max_need > 0:
        if kind == 2:
            level.count = finishing_count(batch)
        else:
            level.count += up_to(batch, min(allowance / max(1.0, price), <double>batch.max_need))


cdef bint order_levels(Batch batch) noexcept nogil:
    """Sort by falling count and drop the unused. False if a count is of no use."""
    cdef Level* levels = batch.levels
    cdef int depth, k
    for depth in range(1, batch.n_levels):
        k = depth
        while k and levels[k - 1].count < levels[k].count:
            levels[k - 1].count, levels[k].count = levels[k].count, levels[k - 1].count
            levels[k - 1].stock, levels[k].stock = levels[k].stock, levels[k - 1].stock
            k -= 1
    while batch.n_levels and levels[batch.n_levels - 1].count == 0:
        batch.n_levels -= 1
    return (
        batch.n_levels > 0
        and levels[batch.n_levels - 1].count >= batch.rules.min_run
        and levels[0].count <= max(batch.max_need, batch.rules.min_run)
    )


cdef bint promising(Batch batch, double load, double ceiling) noexcept nogil:
    """Whether the levels could hold the load, and would be accepted."""
    cdef double cost = 0.0, allowance = batch.runs.max_cost - batch.runs.cost
    cdef Level* level
    cdef int k
    for k in range(batch.n_members):
        allowance += batch.rules.costs[member(batch, k).stock] * member(batch, k).count
    for k in range(batch.n_levels):
        level = &batch.levels[k]
        cost += batch.rules.costs[level.stock] * level.count
        load -= <double>batch.rules.capacities[level.stock] * level.count
        ceiling -= energy_of(level.count)
        if level.count > batch.rules.available[level.stock]:
            return False
    batch.work += 30 * batch.n_levels
    return load <= 0 and cost <= allowance and batch.runs.cost_weight * cost <= ceiling
