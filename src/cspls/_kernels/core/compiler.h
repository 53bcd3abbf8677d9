/* What the headers may use beyond plain C11. With CSPLS_PORTABLE defined, they use none of it. */
#ifndef CSPLS_COMPILER_H
#define CSPLS_COMPILER_H

#include <stdlib.h> /* defines __GLIBC__ */

#ifndef CSPLS_PORTABLE

#ifdef __GNUC__
#define CSPLS_GNU /* vector types and builtins */
#elif defined(_MSC_VER) && (defined(_M_X64) || defined(_M_ARM64))
#define CSPLS_MSVC_64 /* 64-bit intrinsics */
#endif

/* MSVC never defines __SSE2__, and its ARM64EC target poses as x86-64. */
#if defined(__SSE2__) || (defined(_M_X64) && !defined(_M_ARM64EC)) \
    || (defined(_M_IX86_FP) && _M_IX86_FP >= 2)
#define CSPLS_SSE2
#endif

/* The loader picks the AVX2 clone where the processor has it. Both give the same bits.
   Clang 14 has the attribute, but refuses it on functions that may go unused. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__has_attribute) && !defined(__clang__)
#if __has_attribute(target_clones)
#define DISPATCHED __attribute__((unused, target_clones("avx2", "default")))
#endif
#endif

#endif

#ifndef DISPATCHED
#define DISPATCHED inline
#endif

#endif
