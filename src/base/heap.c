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
	/* Too large for malloc's caches of small chunks, so it comes from the top of the heap. */
	PROBE = 2048,
	HEADROOM = 256, /* for malloc's headers, which are written before the advice is given */
};

static bool is_prepared;

/*
 * The main thread's padding is never freed. Volatile keeps the compiler from dropping the store, so
 * a leak checker sees that it is still reachable.
 */
static void *volatile main_padding;

/*
 * Pads the top of the malloc arena up to the next huge page, allocates RESERVE bytes from there,
 * advises huge pages for them, and frees them for malloc to reuse. Returns the padding, which is
 * never touched and so takes no memory.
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

/*
 * The thresholds keep malloc from giving the reserve a mapping of its own, and from returning it to
 * the system once it is free.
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
