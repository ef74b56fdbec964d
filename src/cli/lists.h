/* lists.h: a job's lists of patterns, files, globs and grok definitions, which files may supply. */
#ifndef CLI_LISTS_H
#define CLI_LISTS_H

#include "cli/command.h"

/*
 * Fills in the job's patterns, files, globs and grok files, once the other settings are made.
 * False, after a message, if a file cannot be read or a pattern is missing.
 */
bool lists_gather(struct job *, const struct command *);

#endif
