#include "summary/live/screen.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/array.h"
#include "base/system.h"
#include "output/sink.h"

#define WRAP_OFF "\033[?7l"
#define WRAP_ON "\033[?7h"
#define ERASE_REST_OF_LINE "\033[K"
#define ERASE_BELOW "\033[J"

enum { USUAL_LINES = 24 };

static atomic_bool has_frame;

bool
screen_can_redraw(void)
{
	const char *name = getenv("TERM");

	return name == NULL || strcmp(name, "dumb") != 0;
}

bool
screen_is_ours(void)
{
	pid_t foreground = tcgetpgrp(STDOUT_FILENO);

	return foreground <= 0 || foreground == getpgrp();
}

struct screen_size
screen_size(void)
{
	struct winsize size;
	bool known = ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0;

	return (struct screen_size){ MAX(system_width(STDOUT_FILENO), 1),
		                     (known ? (size_t)size.ws_row : USUAL_LINES) - 1 };
}

/* Writes to the terminal. The sink reports a failure; writing the final rows then fails too. */
static void
put(const char *bytes, size_t size)
{
	struct sink terminal = { .descriptor = STDOUT_FILENO };

	sink_write(&terminal, bytes, size);
	sink_flush(&terminal);
	buffer_free(&terminal.pending);
}

/* Wrapping is off meanwhile, in case the terminal thinks some character wider than we do. */
void
screen_show(const struct buffer *frame)
{
	static bool erases_at_exit;
	struct buffer out = { 0 };
	size_t lines = 0;

	if (frame->length == 0) {
		screen_erase();
		return;
	}
	if (!erases_at_exit)
		erases_at_exit = atexit(screen_erase) == 0;
	buffer_add_string(&out, WRAP_OFF "\r");
	for (size_t at = 0; at < frame->length; at++) {
		if (at == 0 || frame->data[at - 1] == '\n') {
			buffer_add_string(&out, ERASE_REST_OF_LINE "\r\n");
			lines++;
		}
		if (frame->data[at] != '\n')
			buffer_add_byte(&out, frame->data[at]);
	}
	buffer_printf(&out, ERASE_BELOW "\r\033[%zuA" WRAP_ON, lines);
	has_frame = true;
	put(out.data, out.length);
	buffer_free(&out);
}

/* It allocates nothing, as the exit may be for want of memory. */
void
screen_erase(void)
{
	/* Erasing from the window's very corner would make tmux copy the frame to its history. */
	static const char erase[] = "\r " ERASE_BELOW "\r";

	if (atomic_exchange(&has_frame, false) && write(STDOUT_FILENO, erase, sizeof erase - 1) < 0)
		return; /* the terminal is gone */
}
