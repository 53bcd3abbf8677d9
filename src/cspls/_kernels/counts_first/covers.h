/* The inner loops of the cover tables. */
#ifndef CSPLS_COVERS_H
#define CSPLS_COVERS_H

#include <stdint.h>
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

/* The natural logarithm to within 0.001, and finite at 0. */
static inline double rough_log(double value) {
    uint64_t bits;
    double mantissa;
    memcpy(&bits, &value, 8);
    int exponent = (int)(bits >> 52) - 1023;
    bits = (bits & 0xFFFFFFFFFFFFFull) | 0x3FF0000000000000ull;
    memcpy(&mantissa, &bits, 8);
    double t = mantissa - 1;
    return 0.6931471805599453 * exponent + t * (0.986255 + t * (-0.402755 + t * 0.109647));
}

#endif
