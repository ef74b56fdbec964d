/* help.h: --help and --version. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "output/sink.h"

void help_print(struct sink *);
void help_print_version(struct sink *);

#endif
