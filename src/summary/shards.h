/*
 * shards.h: a table for each thread that counts, and their sum, which one other thread may ask for
 * meanwhile. A counting thread takes its own lock once a block, and never waits for another's.
 */
#ifndef SUMMARY_SHARDS_H
#define SUMMARY_SHARDS_H

#include "summary/table.h"

struct shard;

/* Set `spec`, and zero the rest. */
struct shards {
	const struct summary_spec *spec;
	struct shard *_Atomic newest;
	struct summary_table *total;
	_Atomic bool closed; /* the program is about to end, so shard_lock is to wait for that */
};

/* Any thread may add one. It lasts until shards_free. */
struct shard *shards_add(struct shards *);

/* The table is the caller's, to fill or to replace, until it unlocks the shard. */
struct summary_table **shard_lock(struct shard *);
void shard_unlock(struct shard *);

/* Moves what the shards hold into the total, and returns that. For one thread at a time. */
struct summary_table *shards_collect(struct shards *);

void shards_free(struct shards *);

#endif
