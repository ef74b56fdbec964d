#include "edit/spool.h"

#include <err.h>
#include <stdlib.h>
#include <unistd.h>

enum { MEMORY_SIZE = 1 << 20, PIECE_SIZE = 64 << 10 };

/* As tmpfile, except that it honours TMPDIR. */
static FILE *
open_nameless(void)
{
	const char *folder = getenv("TMPDIR");
	struct buffer path = { 0 };

	buffer_printf(&path, "%s/tagrep-XXXXXX",
	              folder != NULL && *folder != '\0' ? folder : "/tmp");

	int descriptor = mkstemp(path.data);

	if (descriptor >= 0)
		unlink(path.data);
	buffer_free(&path);
	return descriptor >= 0 ? must(fdopen(descriptor, "w+")) : NULL;
}

void
spool_add(struct spool *spool, const char *bytes, size_t size)
{
	struct buffer *newer = &spool->newer;

	buffer_add(newer, bytes, size);
	if (newer->length < MEMORY_SIZE || spool->stays_in_memory)
		return;
	if (spool->older == NULL)
		spool->older = open_nameless();
	spool->stays_in_memory = spool->older == NULL;
	if (spool->stays_in_memory)
		return;
	if (fwrite(newer->data, 1, newer->length, spool->older) < newer->length)
		err(2, "cannot write a temporary file");
	newer->length = 0;
}

void
spool_drain(struct spool *spool, void (*write)(void *, const char *, size_t), void *context)
{
	if (spool->older != NULL) {
		char piece[PIECE_SIZE];

		if (fseek(spool->older, 0, SEEK_SET) != 0)
			err(2, "cannot write a temporary file");
		for (size_t size; (size = fread(piece, 1, sizeof piece, spool->older)) > 0;)
			write(context, piece, size);
		if (ferror(spool->older))
			err(2, "cannot read a temporary file");
		fclose(spool->older);
		spool->older = NULL;
	}
	if (spool->newer.length > 0)
		write(context, spool->newer.data, spool->newer.length);
	spool->newer.length = 0;
}

void
spool_free(struct spool *spool)
{
	if (spool->older != NULL)
		fclose(spool->older);
	buffer_free(&spool->newer);
}
