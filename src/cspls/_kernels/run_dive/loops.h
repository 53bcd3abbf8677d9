/* The inner loops of the dive, for any length. */
#ifndef CSPLS_DIVE_LOOPS_H
#define CSPLS_DIVE_LOOPS_H

#include "core/compiler.h"

/* target = max(target, source + gain) */
static DISPATCHED void raise_to(float *target, const float *source, float gain, int length) {
    for (int i = 0; i < length; i++) {
        float taken = source[i] + gain;
        target[i] = taken > target[i] ? taken : target[i];
    }
}

/* target += factor * source */
static DISPATCHED void add_multiple(
    double *target, const double *source, double factor, int length
) {
    for (int i = 0; i < length; i++) target[i] += factor * source[i];
}

#endif
