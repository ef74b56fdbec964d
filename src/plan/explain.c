/* explain.c: --explain, --dot and --grok-list. */
#include <err.h>

#include "run/run.h"

static void
add_count(struct buffer *text, const char *key, struct rx_count count)
{
	buffer_printf(text, "%s: %zu -> %zu\n", key, count.built, count.optimized);
}

static void
explain(const struct rx *rx, struct buffer *text)
{
	struct rx_report report;
	enum rx_status status = rx_explain(rx, &report);

	if (status != RX_OK)
		engine_failed(status);
	buffer_printf(text, "engine: %s\nreason: %s\npolicy: %s\nprefilter: %s\n", report.engine,
	              report.reason, report.policy, report.prefilter);
	buffer_printf(text, "groups: %zu\ntags: %zu\nfixed-tags: %zu\n", report.groups, report.tags,
	              report.fixed_tags);
	add_count(text, "states", report.states);
	add_count(text, "registers", report.registers);
	add_count(text, "operations", report.operations);
}

static void
list_grok(const struct rx_grok *grok, struct buffer *text)
{
	const char *name, *pattern;

	for (size_t i = 0; rx_grok_definition(grok, i, &name, &pattern); i++)
		buffer_printf(text, "%s %s\n", name, pattern);
}

static void
write_piece(void *sink, const char *piece)
{
	sink_write(sink, piece, strlen(piece));
}

static int
draw(const struct rx *rx, enum rx_drawing drawing, struct sink *sink)
{
	struct error error;
	enum rx_status status = rx_draw(rx, drawing, write_piece, sink, &error);

	if (status == RX_REFUSED)
		warnx("%s", error.message);
	else if (status != RX_OK)
		engine_failed(status);
	return status == RX_OK ? EXIT_MATCH : EXIT_TROUBLE;
}

int
run_inspection(const struct job *job, const struct plan *plan, struct sink *sink)
{
	const struct rx *rx =
	    job->action != ACTION_LIST_GROK ? field_source_regex(plan->query.source) : NULL;
	struct buffer text = { 0 };

	if (job->action == ACTION_LIST_GROK) {
		list_grok(plan->compiler->grok, &text);
	} else if (plan->query.stands_in) {
		warnx("--explain and --dot read no input to guess from: give --parse=FORMAT");
		return EXIT_TROUBLE;
	} else if (rx == NULL && job->action == ACTION_DRAW) {
		warnx("--dot: the format %s has no automaton to draw", plan->query.format);
		return EXIT_TROUBLE;
	} else if (rx == NULL) {
		buffer_printf(&text, "engine: scanner\nreason: the format %s has its own\n",
		              plan->query.format);
	} else if (job->action == ACTION_DRAW) {
		return draw(rx, job->drawing, sink);
	} else {
		explain(rx, &text);
	}
	sink_write(sink, text.data, text.length);
	buffer_free(&text);
	return EXIT_MATCH;
}
