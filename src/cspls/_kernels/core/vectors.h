/* The tableau's inner loops. Lengths are multiples of LANES. */
#ifndef CSPLS_VECTORS_H
#define CSPLS_VECTORS_H

#include "core/compiler.h"

#define LANES 4

/* target = source + factor * other. The target may be the source. */
static inline void add_scaled_inline(
    double *target, const double *source, double factor, const double *other, int length
) {
#ifdef CSPLS_GNU
    typedef double lanes __attribute__((vector_size(8 * LANES), aligned(8)));
    for (int i = 0; i < length; i += LANES)
        *(lanes *)(target + i) = *(const lanes *)(source + i) + factor * *(const lanes *)(other + i);
#else
    for (int i = 0; i < length; i++) target[i] = source[i] + factor * other[i];
#endif
}

static DISPATCHED void add_scaled(
    double *target, const double *source, double factor, const double *other, int length
) {
    add_scaled_inline(target, source, factor, other, length);
}

static DISPATCHED void scale(double *target, const double *source, double factor, int length) {
    for (int i = 0; i < length; i++) target[i] = factor * source[i];
}

/* The rank-one update of a pivot: add factors[k] * other to each of `count` columns. */
static DISPATCHED void update_columns(
    double *const *targets, double *const *sources, const double *factors, int count,
    const double *other, int length
) {
    for (int k = 0; k < count; k++)
        add_scaled_inline(targets[k], sources[k], factors[k], other, length);
}

/* One item of a knapsack table, of any length: the better of leaving it and taking it. */
static DISPATCHED void take_or_leave(
    double *target, const double *source, int size, double worth, int length
) {
    for (int i = 0; i < size && i < length; i++) target[i] = source[i];
    for (int i = size; i < length; i++) {
        double taken = source[i - size] + worth;
        target[i] = taken > source[i] ? taken : source[i];
    }
}

#endif
