/* The inner loops of the proof by patterns. */
#ifndef CSPLS_PATTERN_LOOPS_H
#define CSPLS_PATTERN_LOOPS_H

#include <stdint.h>

#include "core/compiler.h"

static DISPATCHED void add_multiple(
    double *target, const double *source, double factor, int length
) {
    for (int at = 0; at < length; at++) target[at] += factor * source[at];
}

/* The position of the lowest bit of a word that is not 0. */
static inline int lowest_bit(uint64_t word) {
#ifdef CSPLS_GNU
    return __builtin_ctzll(word);
#else
    int position = 0;
    for (; !(word & 0xFF); word >>= 8) position += 8;
    for (; !(word & 1); word >>= 1) position++;
    return position;
#endif
}

#endif
