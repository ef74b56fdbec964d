#include "pipeline/resources.h"

#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <sys/resource.h>
#ifdef HAVE_MALLOPT
#include <malloc.h>
#endif

#include "base/array.h"
#include "base/system.h"

enum {
	FILES_PER_THREAD = 2, /* one that the thread reads, and one whose blocks await their turn */
	DESCRIPTORS_PER_FILE = 2, /* the file's own, and briefly that of a library being loaded */
	DESCRIPTORS_SPARE = 2,    /* for the walk */

	MEMORY_PER_THREAD = 40 << 20, /* for its stack, its blocks and the engine's caches */
	MEMORY_PER_FILE = 128 << 20,  /* twice the window of xz -9 */
	MEMORY_PER_ARENA = 512 << 20, /* glibc reserves 64 MiB for each, and twice that at first */
};

/* Counts the unused descriptors, up to `enough`. Any number may have been inherited. */
static size_t
count_free_descriptors(size_t enough)
{
	int limit = (int)MIN(system_limit(RLIMIT_NOFILE), (uint64_t)INT_MAX);
	size_t count = 0;

	for (int descriptor = 0; descriptor < limit && count < enough; descriptor++)
		count += fcntl(descriptor, F_GETFD) < 0;
	return count;
}

static size_t
between_one_and(size_t most, uint64_t value)
{
	return (size_t)MAX((uint64_t)1, MIN((uint64_t)most, value));
}

struct concurrency
resources_allow(size_t threads_wanted)
{
	uint64_t memory =
	    MIN(MIN(system_limit(RLIMIT_AS), system_limit(RLIMIT_DATA)), (uint64_t)SIZE_MAX);
	size_t threads = between_one_and(threads_wanted, memory / MEMORY_PER_THREAD);
	size_t files = between_one_and(threads * FILES_PER_THREAD, memory / MEMORY_PER_FILE);
	size_t available = count_free_descriptors(files * DESCRIPTORS_PER_FILE + DESCRIPTORS_SPARE);

	available -= MIN(available, (size_t)DESCRIPTORS_SPARE);
#if defined(HAVE_MALLOPT) && defined(M_ARENA_MAX)
	if (memory / MEMORY_PER_ARENA < threads) /* NOLINTNEXTLINE(concurrency-mt-unsafe) */
		mallopt(M_ARENA_MAX, (int)between_one_and(threads, memory / MEMORY_PER_ARENA));
#endif
	return (struct concurrency){ threads,
		                     between_one_and(files, available / DESCRIPTORS_PER_FILE) };
}
