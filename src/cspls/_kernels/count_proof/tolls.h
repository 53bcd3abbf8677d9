/* The inner loop of the toll tables. */
#ifndef CSPLS_TOLLS_H
#define CSPLS_TOLLS_H

#include <stdint.h>

#include "core/compiler.h"

enum { TOLL_LANES = 8 };

/* target[q] = min(source[q], target[q - count] + toll) for q in 0..span. Reads target from
   -count, and touches up to TOLL_LANES entries past span. */
static DISPATCHED void add_slot(
    int32_t *target, const int32_t *source, int count, int32_t toll, int span
) {
#ifdef CSPLS_GNU
    if (count >= TOLL_LANES) {
        typedef int32_t lanes __attribute__((vector_size(4 * TOLL_LANES), aligned(4)));
        for (int q = 0; q <= span; q += TOLL_LANES) {
            lanes with = *(const lanes *)(target + q - count) + toll;
            lanes without = *(const lanes *)(source + q), cheaper = with < without;
            *(lanes *)(target + q) = (with & cheaper) | (without & ~cheaper);
        }
        return;
    }
#endif
    for (int q = 0; q <= span; q++) {
        int32_t with = target[q - count] + toll;
        target[q] = with < source[q] ? with : source[q];
    }
}

#endif
