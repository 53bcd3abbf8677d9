/* Sign tests on up to 64 tableau entries at once, as bit masks.

   Few entries pass a test, and which ones cannot be predicted. A mask takes no branch and no
   store, and the caller then visits only its set bits. */
#ifndef CSPLS_SIGNS_H
#define CSPLS_SIGNS_H

#include <math.h>
#include <stdint.h>

#include "core/compiler.h"

#ifdef CSPLS_MSVC_64
#include <intrin.h>
#endif

#ifdef CSPLS_SSE2
#include <emmintrin.h>

static inline __m128d pair_in_row(double *const *columns, int row) {
    return _mm_loadh_pd(_mm_load_sd(columns[0] + row), columns[1] + row);
}

static inline uint64_t four_bits(__m128d low, __m128d high) {
    return _mm_movemask_ps(_mm_shuffle_ps(_mm_castpd_ps(low), _mm_castpd_ps(high), 0x88));
}
#endif

/* Bit k of the mask is SCALAR, for k < min(count, 64). PAIR(k) tests entries k and k + 1. */
#ifdef CSPLS_SSE2
#define RETURN_MASK(SCALAR, PAIR)                                               \
    uint64_t mask = 0;                                                          \
    int k = count < 64 ? count : 64;                                            \
    while (k % 4) { k--; mask = mask << 1 | (SCALAR); }                         \
    while (k) { k -= 4; mask = mask << 4 | four_bits(PAIR(k), PAIR(k + 2)); }   \
    return mask
#else
#define RETURN_MASK(SCALAR, PAIR)                                               \
    uint64_t mask = 0;                                                          \
    int k = count < 64 ? count : 64;                                            \
    while (k--) mask = mask << 1 | (SCALAR);                                    \
    return mask
#endif

static inline uint64_t column_below(const double *column, int count, double limit) {
#define COLUMN_BELOW(k) _mm_cmplt_pd(_mm_loadu_pd(column + k), _mm_set1_pd(limit))
    RETURN_MASK(column[k] < limit, COLUMN_BELOW);
}

static inline uint64_t row_below(double *const *columns, int count, int row, double limit) {
#define ROW_BELOW(k) _mm_cmplt_pd(pair_in_row(columns + k, row), _mm_set1_pd(limit))
    RETURN_MASK(columns[k][row] < limit, ROW_BELOW);
}

static inline uint64_t row_above(double *const *columns, int count, int row, double limit) {
#define ROW_ABOVE(k) _mm_cmplt_pd(_mm_set1_pd(limit), pair_in_row(columns + k, row))
    RETURN_MASK(columns[k][row] > limit, ROW_ABOVE);
}

/* The entries whose magnitude is above the limit. */
static inline uint64_t row_beyond(double *const *columns, int count, int row, double limit) {
#define ROW_BEYOND(k) \
    _mm_cmplt_pd(_mm_set1_pd(limit), _mm_andnot_pd(_mm_set1_pd(-0.0), pair_in_row(columns + k, row)))
    RETURN_MASK(fabs(columns[k][row]) > limit, ROW_BEYOND);
}

/* Clear the lowest set bit of a mask that is not zero, and return its position. */
static inline int take_bit(uint64_t *mask) {
    int position = 0;
#if defined(CSPLS_GNU)
    position = __builtin_ctzll(*mask);
#elif defined(CSPLS_MSVC_64)
    unsigned long index;
    _BitScanForward64(&index, *mask);
    position = (int)index;
#else
    while (!(*mask >> position & 1)) position++;
#endif
    *mask &= *mask - 1;
    return position;
}

#endif
