/* parse_sed.h: the command line of tagrep --sed. */
#ifndef CLI_PARSE_SED_H
#define CLI_PARSE_SED_H

/*
 * Does the whole job, closes standard output and returns the exit status. argv[0] is the word
 * "--sed"; sed's options, script and files follow.
 */
int sed_main(int argc, char **argv);

#endif
