/* settings.h: what each option does to the job. */
#ifndef CLI_SETTINGS_H
#define CLI_SETTINGS_H

#include "cli/command.h"

/* False, after a message, if the command makes no job. The job is to be freed either way. */
bool job_from_command(struct job *, const struct command *);
void job_free(struct job *);

#endif
