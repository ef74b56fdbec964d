/* cutter.h: cuts a source into blocks of whole lines or records, one block after another. */
#ifndef INPUT_BLOCKS_CUTTER_H
#define INPUT_BLOCKS_CUTTER_H

#include "input/blocks/source.h"

struct cutter {
	struct source *source;
	void *context;      /* for starts_record */
	struct buffer held; /* what came after the last block. It is kept from file to file */
	uint64_t offset;    /* of that, in the text */

	/* How far it has been searched for line ends, and where the last whole line in it ends. */
	size_t searched, whole;

	bool may_wait; /* the last block was `stalled`, so its reader has flushed the output */
	bool warned, ended;
};

void cutter_start(struct cutter *, struct source *, void *context);

/* Fills a cleared block, all but its number. */
void cutter_next(struct cutter *, struct block *);

/*
 * For a plain file whose text begins at `origin`: goes on at that offset of the text, which starts
 * a line. False, with nothing changed, if the file cannot seek.
 */
bool cutter_skip_to(struct cutter *, uint64_t origin, uint64_t offset);

#endif
