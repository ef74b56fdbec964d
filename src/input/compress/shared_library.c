#include "input/compress/shared_library.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

/* The library stays loaded until the program ends. */
static bool
resolve(const struct shared_library *library)
{
	void *handle = dlopen(library->soname, RTLD_LAZY | RTLD_LOCAL);
	char *pointer = library->functions;

	if (handle == NULL)
		return false;
	for (const char *name = library->names; *name != '\0'; name += strlen(name) + 1) {
		void *function = dlsym(handle, name);

		if (function == NULL)
			return false;
		memcpy(pointer, &function, sizeof function);
		pointer += sizeof function;
	}
	return true;
}

bool
shared_library_load(struct shared_library *library)
{
	static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

	pthread_mutex_lock(&lock);
	if (!library->tried)
		library->loaded = resolve(library);
	library->tried = true;
	pthread_mutex_unlock(&lock);
	return library->loaded;
}
