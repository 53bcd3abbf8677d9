"""A depth-first search for the patterns of a batch, one after another, given their counts."""

from libc.math cimport ceil, floor
from libc.string cimport memcpy, memset

from cspls._kernels.regroup.batch cimport (
    MAX_TABULATED,
    WORDS,
    Batch,
    Choice,
    Level,
    Order,
    at_least,
    at_most,
    signature_of,
)
from cspls._kernels.core.bitset cimport add_shifted, may_meet
from cspls._kernels.core.rng cimport random_unit
from cspls._kernels.core.types cimport ceil_div, i64, u64

cdef int MIN_TABULATED = 10  # fewer choices are searched faster than they are tabulated
cdef int MAX_STEPS = 32  # numbers of copies of one item that are looked at one by one
cdef double FINISH_SHARE = 0.6  # how often a pattern first tries to make all that an order needs


cdef bint fill_all(Batch batch, i64 effort) noexcept nogil:
    """Find new patterns for the counts and stocks in `levels`, which come by falling count."""
    cdef int depth, k, words = min(WORDS - 1, batch.max_need // 64 + 2)
    cdef i64 step, left, most = 0, runs = 0
    cdef double capacity = 0.0, min_load = 0.0
    cdef Level* level = &batch.levels[batch.n_levels]
    for k in range(batch.n_orders):
        most = max(most, batch.orders[k].max_copies)
    batch.open_ended = False
    batch.amount_limit = 64 * (words - 1)
    memset(level.amounts, 0, words * 8)
    level.amounts[0] = 1
    for depth in range(batch.n_levels - 1, -1, -1):
        level = &batch.levels[depth]
        level.later_runs, level.later_capacity, level.later_min_load = runs, capacity, min_load
        runs += level.count
        capacity += <double>level.count * batch.rules.capacities[level.stock]
        min_load += <double>level.count * batch.rules.min_loads[level.stock]
        memcpy(level.amounts, batch.levels[depth + 1].amounts, words * 8)
        step, left = 1, most
        while left > 0 and min(step, left) * level.count < 64 * words:
            add_shifted(level.amounts, level.amounts, words, min(step, left) * level.count)
            left -= step
            step *= 2
            batch.work += 8 + words
    batch.work += 20 * batch.n_levels + 4 * batch.n_orders
    batch.work_limit = batch.work + effort + 40 * batch.n_orders * batch.n_levels
    for k in range(batch.n_orders):
        if not can_make(batch, 0, &batch.orders[k], batch.orders[k].need):
            return False
    return enter(batch, 0, 0)


cdef bint fill_one(Batch batch, i64 min_load, i64 effort) noexcept nogil:
    """Find a pattern for level 0, of whose successors only the totals are known."""
    batch.open_ended = True
    batch.work_limit = batch.work + effort + 60 * batch.n_orders
    return enter(batch, 0, min_load)


cdef inline bint can_make(Batch batch, int depth, Order* order, i64 need) noexcept nogil:
    """False only if the levels from `depth` on cannot make an amount within the order's limits."""
    if need <= 0:
        return need + order.spare >= 0
    if batch.open_ended:
        return need + order.spare >= batch.rules.min_run
    if need + order.spare < batch.amount_limit:
        return may_meet(batch.levels[depth].amounts, need, need + order.spare)
    return can_make_many(batch, depth, order, need)


cdef bint can_make_many(Batch batch, int depth, Order* order, i64 need) noexcept nogil:
    cdef i64 copies, count = batch.levels[depth].count
    batch.work += 8
    if depth == batch.n_levels:
        return False
    if depth == batch.n_levels - 1:
        return ceil_div(need, count) * count <= need + order.spare
    if depth < batch.n_levels - 3 or order.max_copies > MAX_STEPS:
        return True
    for copies in range(min(order.max_copies, ceil_div(need, count)) + 1):
        if can_make(batch, depth + 1, order, need - copies * count):
            return True
    return False


cdef bint enter(Batch batch, int depth, i64 min_load) noexcept nogil:
    """Bound the level's load and pieces by what the later levels can take, and search."""
    cdef Level* level = &batch.levels[depth]
    cdef Order* order
    cdef double load_needed = 0.0, load_allowed = 0.0, pieces_needed = 0.0, slack, excess
    cdef i64 count = level.count, capacity = batch.rules.capacities[level.stock]
    cdef int k
    for k in range(batch.n_orders):
        order = &batch.orders[k]
        pieces_needed += max(0, order.need)
        load_needed += <double>max(0, order.need) * order.size
        load_allowed += <double>(order.need + order.spare) * order.size
    batch.work += 40 + 3 * batch.n_orders
    excess = ceil((at_least(load_needed) - level.later_capacity) / count)
    if excess > capacity:
        return False
    level.min_load = max(min_load, batch.rules.min_loads[level.stock], <i64>max(0.0, excess))
    excess = floor((at_most(load_allowed) - level.later_min_load) / count)
    level.max_load = <i64>max(-1.0, min(<double>capacity, excess))
    if level.min_load > level.max_load:
        return False
    excess = pieces_needed - <double>level.later_runs * batch.rules.max_pieces
    level.min_pieces = <i64>ceil(max(0.0, excess) / count)
    slack = level.later_capacity + <double>count * capacity - load_needed
    return list_choices(batch, depth, 0.5 * slack * count / (count + level.later_runs))


cdef bint list_choices(Batch batch, int depth, double slack) noexcept nogil:
    """Give the level the copies that it must hold, and search among those that it may."""
    cdef Level* level = &batch.levels[depth]
    cdef Order* order
    cdef Choice* choice
    cdef i64 least, most, load = 0, pieces = 0, count = level.count
    cdef int k, steps, kinds = 0
    level.n_choices = 0
    for k in range(batch.n_orders):
        order = &batch.orders[k]
        least = most = 0
        if order.need + order.spare >= count:
            most = most_copies(batch, level, order, slack)
        if at_least(<double>order.need * order.size) > level.later_capacity:
            least = order.need - <i64>(at_most(level.later_capacity) / order.size)
            least = ceil_div(max(0, least), count)
        steps = MAX_STEPS
        while least <= most and steps and not leaves_way(batch, depth, order, least):
            least, steps = least + 1, steps - 1
        while least < most and steps and not leaves_way(batch, depth, order, most):
            most, steps = most - 1, steps - 1
        batch.work += 14 + 4 * (MAX_STEPS - steps)
        if least > most or least == most and not steps:
            return False
        level.copies[k] = least
        load += least * order.size
        pieces += least
        kinds += least > 0
        if load > level.max_load:
            return False
        if least < most:
            choice = &level.choices[level.n_choices]
            choice.order, choice.least, choice.most = k, least, most
            level.n_choices += 1
    if pieces > batch.rules.max_pieces or kinds > batch.rules.max_lengths:
        return False
    sum_reaches(batch, level)
    if load + level.choices[0].reach < level.min_load:
        return False
    tabulate(batch, depth, level.max_load - load)
    return choose(batch, depth, 0, load, pieces, kinds)


cdef inline void sum_reaches(Batch batch, Level* level) noexcept nogil:
    cdef Choice* choice = &level.choices[level.n_choices]
    cdef i64 own
    choice.reach = choice.held_reach = choice.peak = 0
    for _ in range(level.n_choices):
        choice -= 1
        own = (choice.most - choice.least) * batch.orders[choice.order].size
        choice.reach = min(level.max_load, choice[1].reach + own)
        choice.held_reach = min(level.max_load, choice[1].held_reach + (own if choice.least else 0))
        choice.peak = max(choice[1].peak, 0 if choice.least else own)


cdef inline bint leaves_way(Batch batch, int depth, Order* order, i64 copies) noexcept nogil:
    return can_make(batch, depth + 1, order, order.need - copies * batch.levels[depth].count)


cdef inline i64 most_copies(Batch batch, Level* level, Order* order, double slack) noexcept nogil:
    cdef i64 most = (order.need + order.spare) // level.count, enough
    cdef bint thrifty = batch.open_ended and level.later_runs > 0
    if order.spare and (thrifty or not batch.rules.limits_waste):
        enough = ceil_div(max(0, order.need), level.count)
        # Surplus looks like load to the search, so a pattern gets only its share of the slack.
        if thrifty and enough and <double>(enough * level.count - order.need) * order.size > slack:
            enough -= 1
        most = min(most, enough)
    return min(most, order.max_copies)


cdef void tabulate(Batch batch, int depth, i64 room) noexcept nogil:
    """Where the load must hit a narrow window, list the loads that the last choices can add."""
    cdef Level* level = &batch.levels[depth]
    cdef Choice* choice
    cdef Order* order
    cdef u64* sums = level.sums
    cdef int words = (room >> batch.shift) // 64 + 2
    cdef i64 extra
    level.tabulated = level.n_choices + 1
    if level.n_choices < MIN_TABULATED or (level.max_load - level.min_load) >> batch.shift >= 32:
        return
    level.tabulated = level.n_choices
    memset(sums, 0, words * 8)
    sums[0] = 1
    while level.tabulated > max(1, level.n_choices - MAX_TABULATED):
        choice = &level.choices[level.tabulated - 1]
        order = &batch.orders[choice.order]
        if choice.most - choice.least > MAX_STEPS:
            return
        memcpy(sums + WORDS, sums, words * 8)
        for extra in range(1, choice.most - choice.least + 1):
            if leaves_way(batch, depth, order, choice.least + extra):
                add_shifted(sums + WORDS, sums, words, extra * order.size >> batch.shift)
                batch.work += 15 + words
        sums += WORDS
        level.tabulated -= 1


cdef inline bint can_reach(Batch batch, Level* level, int index, i64 load) noexcept nogil:
    # Each shifted size is up to one too small.
    cdef int blur = min(level.n_choices - index, batch.rules.max_kinds) if batch.shift else 0
    return index < level.tabulated or may_meet(
        level.sums + WORDS * (level.n_choices - index),
        (max(0, level.min_load - load) >> batch.shift) - blur,
        (level.max_load - load) >> batch.shift,
    )


cdef bint choose(Batch batch, int depth, int index, i64 load, i64 pieces, int kinds) noexcept nogil:
    cdef Level* level = &batch.levels[depth]
    if index == level.n_choices:
        return pieces >= level.min_pieces and go_on(batch, depth)
    cdef Choice* choice = &level.choices[index]
    cdef Order* order = &batch.orders[choice.order]
    cdef i64 low = 0, high = min(choice.most - choice.least, batch.rules.max_pieces - pieces)
    cdef i64 extra, copies, short = level.min_load - load - level.choices[index + 1].reach
    cdef double share, lacking = level.min_load - load
    # Sizes fall, so the knives and the kinds that are left bound the load that can follow.
    if (
        lacking > <double>(batch.rules.max_pieces - pieces) * order.size
        or lacking > <double>(batch.rules.max_lengths - kinds) * choice.peak + choice.held_reach
    ):
        return False
    if choice.least == 0 and kinds >= batch.rules.max_lengths:
        high = 0
    if load + high * order.size > level.max_load:
        high = (level.max_load - load) // order.size
    if short > 0:
        low = ceil_div(short, order.size)
    extra = low
    if low < high:
        # Start near the order's even share, which leaves the later levels a like mix of sizes.
        share = <double>order.need / (level.count + level.later_runs) + random_unit(&batch.rng)
        extra = max(low, min(high, <i64>share - choice.least))
        if (choice.least + high) * level.count >= order.need:
            extra = high if random_unit(&batch.rng) < FINISH_SHARE else extra
    batch.work += 12
    for _ in range(high - low + 1):
        batch.work += 10
        if batch.work > batch.work_limit:
            return False
        copies = choice.least + extra
        if leaves_way(batch, depth, order, copies) and can_reach(
            batch, level, index + 1, load + extra * order.size
        ):
            level.copies[choice.order] = copies
            if choose(
                batch, depth, index + 1, load + extra * order.size, pieces + extra,
                kinds + (extra > 0 and choice.least == 0),
            ):
                return True
        extra = extra - 1 if extra > low else high
    return False


cdef bint go_on(Batch batch, int depth) noexcept nogil:
    """With this level filled, fill the next, or see that the last gave a new plan."""
    cdef Level* level = &batch.levels[depth]
    cdef u64 key, signature = 0
    cdef bint found
    cdef int k
    if batch.open_ended:
        return True
    if depth + 1 < batch.n_levels:
        batch.deduct(level.copies, level.count)
        found = enter(batch, depth + 1, 0)
        batch.deduct(level.copies, -level.count)
        batch.work += 2 * batch.n_orders
        return found
    for depth in range(batch.n_levels):
        level = &batch.levels[depth]
        key = 0
        for k in range(batch.n_orders):
            key += <u64>level.copies[k] * batch.runs.keys[batch.orders[k].item]
        signature += signature_of(key, level.stock, level.count)
    batch.work += batch.n_levels * batch.n_orders
    return signature != batch.signature
