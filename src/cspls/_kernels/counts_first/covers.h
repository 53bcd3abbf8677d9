/* The inner loops of the cover tables. */
#ifndef CSPLS_COVERS_H
#define CSPLS_COVERS_H

#include <string.h>

#include "core/vectors.h"

/* target[r] = keep * source[r] + weight * target[r - count] for r in 1..span, where target[r] is
   overshoot[r] for r <= 0. Touches up to LANES entries past span. */
static DISPATCHED void add_count(
    double *target, const double *source, const double *overshoot,
    int count, double weight, double keep, int span
) {
    int needed = count < span + LANES ? count : span + LANES;
    memcpy(target + 1 - count, overshoot + 1 - count, needed * sizeof(double));
#ifdef CSPLS_GNU
    if (count >= LANES) {
        typedef double lanes __attribute__((vector_size(8 * LANES), aligned(8)));
        for (int r = 1; r <= span; r += LANES)
            *(lanes *)(target + r) =
                keep * *(const lanes *)(source + r) + weight * *(const lanes *)(target + r - count);
        return;
    }
#endif
    for (int r = 1; r <= span; r++) target[r] = keep * source[r] + weight * target[r - count];
}

#endif
