/* sources.h: the parts of a job that may come from files: patterns, globs and grok definitions. */
#ifndef CLI_SOURCES_H
#define CLI_SOURCES_H

#include "cli/command.h"

/*
 * Fills in the job's patterns, files, rules and grok files, once the other settings are made.
 * False, after a message, if a file cannot be read or a pattern is missing.
 */
bool sources_gather(struct job *, const struct command *);

#endif
