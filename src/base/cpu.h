/*
 * cpu.h: the one place that decides which vector instructions the program uses. Code that is
 * compiled for several instruction sets asks here which copy to run.
 */
#ifndef BASE_CPU_H
#define BASE_CPU_H

#if defined(__x86_64__)
#define CPU_X86
#elif defined(__aarch64__) && defined(__AARCH64EL__)
#define CPU_NEON
#endif

/* Each level includes those before it. */
enum vector_level {
	VECTORS_NONE,
	VECTORS_NARROW, /* 16 bytes with table look-ups: SSSE3 or NEON */
	VECTORS_AVX2,   /* with BMI and BMI2 */
};

/* Forbids the levels above this one. Call it before a pattern is compiled or a thread started. */
void cpu_cap_vector_level(enum vector_level most);

/* The highest level that may be used. */
enum vector_level cpu_vector_level(void);

#endif
