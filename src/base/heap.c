#include "base/heap.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

#ifdef HAVE_MALLOPT
#include <malloc.h>
#endif

#include "base/system.h"

#if defined(HAVE_MALLOPT) && defined(M_MMAP_THRESHOLD) && defined(MADV_HUGEPAGE)

enum {
	HUGE_PAGE = 2 << 20,
	RESERVE = 3 * HUGE_PAGE,
	PROBE = 2048,   /* too large for the caches of small chunks, so it comes from the top */
	HEADROOM = 256, /* for malloc's headers, which are written before the advice is given */
};

static bool is_prepared;

/* It is kept to the end. Being volatile, it is stored, and so a leak checker can see it. */
static void *volatile main_padding;

/*
 * Uses up the arena's top as far as the next huge page, takes the reserve from there, and gives
 * that back with the advice on it. Returns the padding, which is never touched and so takes no
 * memory.
 */
static void *
advise_top(void)
{
	void *probe = malloc(PROBE);
	size_t gap = -((uintptr_t)probe + HEADROOM) % HUGE_PAGE;

	free(probe);

	void *padding = malloc(gap + 1);
	char *reserve = malloc(RESERVE + HEADROOM);

	if (reserve != NULL && -(uintptr_t)reserve % HUGE_PAGE <= HEADROOM)
		madvise(reserve + -(uintptr_t)reserve % HUGE_PAGE, RESERVE, MADV_HUGEPAGE);
	free(reserve);
	return padding;
}

/* The thresholds keep malloc from mapping the reserve apart, and from returning it once it is free.
 */
void
heap_prepare(void)
{
	/* NOLINTBEGIN(concurrency-mt-unsafe): there is one thread */
	is_prepared = system_limit(RLIMIT_AS) == UINT64_MAX &&
	              system_limit(RLIMIT_DATA) == UINT64_MAX &&
	              mallopt(M_MMAP_THRESHOLD, RESERVE + HUGE_PAGE) == 1 &&
	              mallopt(M_TRIM_THRESHOLD, RESERVE + HUGE_PAGE) == 1;
	/* NOLINTEND(concurrency-mt-unsafe) */
	if (is_prepared)
		main_padding = advise_top();
}

void *
heap_prepare_thread(void)
{
	return is_prepared ? advise_top() : NULL;
}

#else

void
heap_prepare(void)
{
}

void *
heap_prepare_thread(void)
{
	return NULL;
}

#endif
