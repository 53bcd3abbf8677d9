/* Quick logarithms and powers, which give the same bits on every platform. */
#ifndef CSPLS_ROUGH_H
#define CSPLS_ROUGH_H

#include <stdint.h>
#include <string.h>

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

/* The exponential to within 0.02%, for a power between -700 and 700. */
static inline double rough_exp(double power) {
    double twos = power * 1.4426950408889634 + 1023, scale;
    int whole = (int)twos;
    uint64_t bits = (uint64_t)whole << 52;
    memcpy(&scale, &bits, 8);
    double t = twos - whole;
    return scale * (1 + t * (0.695556 + t * (0.226307 + t * 0.078024)));
}

#endif
