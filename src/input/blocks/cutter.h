/* cutter.h: cuts a source into blocks of whole lines or records, one block after another. */
#ifndef INPUT_BLOCKS_CUTTER_H
#define INPUT_BLOCKS_CUTTER_H

#include "input/blocks/source.h"

struct cutter {
	struct source *source;
	void *context; /* for starts_record */
	/* Bytes read past the end of the last block; its memory is kept from file to file. */
	struct buffer held;
	uint64_t offset; /* where `held` starts in the text */

	/* How far `held` has been searched for line ends, and where its last whole line ends. */
	size_t searched, whole;

	/* The last block was `stalled`, so the output is flushed and the cutter may sleep. */
	bool may_wait;
	bool was_silent; /* the last block was `silent` */

	bool warned, ended;
};

void cutter_start(struct cutter *, struct source *, void *context);

/* Fills a cleared block, all but its number. */
void cutter_next(struct cutter *, struct block *);

/*
 * Goes on at `offset` of the text, where a line must start. `origin` is where the text begins in
 * the file, which must be plain. False, with nothing changed, if the file cannot seek.
 */
bool cutter_skip_to(struct cutter *, uint64_t origin, uint64_t offset);

#endif
