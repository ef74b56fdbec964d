#include "summary/shards.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

struct shard {
	/*
	 * Whoever waits for `busy` holds `queue`. Mutexes are not fair, and without this a counting
	 * thread could unlock and lock again for ever before the collecting one has woken.
	 */
	pthread_mutex_t queue, busy;
	struct summary_table *table; /* or NULL */
	const struct shards *owner;
	struct shard *older;
};

struct shard *
shards_add(struct shards *shards)
{
	struct shard *shard = must(malloc(sizeof *shard));

	*shard = (struct shard){ .owner = shards, .older = shards->newest };
	if (pthread_mutex_init(&shard->queue, NULL) != 0 ||
	    pthread_mutex_init(&shard->busy, NULL) != 0)
		out_of_memory();
	while (!atomic_compare_exchange_weak(&shards->newest, &shard->older, shard))
		continue;
	return shard;
}

static void
lock(struct shard *shard)
{
	pthread_mutex_lock(&shard->queue);
	pthread_mutex_lock(&shard->busy);
	pthread_mutex_unlock(&shard->queue);
}

struct summary_table **
shard_lock(struct shard *shard)
{
	while (shard->owner->closed)
		pause();
	lock(shard);
	if (shard->table == NULL)
		shard->table = summary_table_new(shard->owner->spec);
	return &shard->table;
}

void
shard_unlock(struct shard *shard)
{
	pthread_mutex_unlock(&shard->busy);
}

struct summary_table *
shards_collect(struct shards *shards)
{
	for (struct shard *shard = shards->newest; shard != NULL; shard = shard->older) {
		lock(shard);

		struct summary_table *table = shard->table;

		shard->table = NULL;
		shard_unlock(shard);
		if (table != NULL)
			summary_table_merge(&shards->total, table);
	}
	if (shards->total == NULL)
		shards->total = summary_table_new(shards->spec);
	return shards->total;
}

void
shards_free(struct shards *shards)
{
	for (struct shard *shard = shards->newest, *older; shard != NULL; shard = older) {
		older = shard->older;
		summary_table_free(shard->table);
		pthread_mutex_destroy(&shard->queue);
		pthread_mutex_destroy(&shard->busy);
		free(shard);
	}
	summary_table_free(shards->total);
}
