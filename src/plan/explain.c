/* explain.c: --explain, --dot and --grok-list. */
#include <err.h>

#include "output/terminal/caret.h"
#include "plan/plan.h"

static void
add_count(struct buffer *text, const char *key, struct rx_count count)
{
	buffer_printf(text, "%s: %zu -> %zu\n", key, count.built, count.optimized);
}

/* Returns the vector instructions that it may use. */
static const char *
explain_regex(const struct rx *rx, struct buffer *text)
{
	struct rx_report report;

	engine_check(rx_explain(rx, &report));
	buffer_printf(text, "engine: %s\nreason: %s\npolicy: %s\nprefilter: %s\n", report.engine,
	              report.reason, report.policy, report.prefilter);
	buffer_printf(text, "groups: %zu\ntags: %zu\nfixed-tags: %zu\n", report.groups, report.tags,
	              report.fixed_tags);
	add_count(text, "states", report.states);
	add_count(text, "registers", report.registers);
	add_count(text, "operations", report.operations);
	if (report.column_steps > 0)
		buffer_printf(text, "columns: %zu steps, if the input shows that they pay\n",
		              report.column_steps);
	return report.vectors;
}

static void
explain_requirements(const struct requirements *all, struct buffer *text)
{
	for (size_t i = 0; i < all->count; i++) {
		struct span origin = buffer_span(&all->at[i].origin);

		buffer_add_string(text, "pushdown: ");
		caret_add_visible(text, origin.start, origin.end);
		buffer_add_byte(text, '\n');
	}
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
	else
		engine_check(status);
	return status == RX_OK ? EXIT_MATCH : EXIT_TROUBLE;
}

static void
explain_scan(const struct plan *plan, struct buffer *text)
{
	const struct parser *parser = plan->bound->scan.parser;
	const char *vectors = rx_vector_path();

	if (parser->rx != NULL)
		vectors = explain_regex(parser->rx, text);
	else
		buffer_printf(text, "engine: scanner\nreason: the format %s has its own\n",
		              parser->format);
	explain_requirements(&plan->bound->scan.requirements, text);
	buffer_add_string(text, "stages: ");
	plan_describe_stages(plan, plan->bound, NULL, 0, text);
	buffer_printf(text, "\nvectors: %s\n", vectors);
}

int
plan_explain(const struct plan *plan, struct sink *sink)
{
	const struct job *job = plan->job;
	struct buffer text = { 0 };

	if (job->action == ACTION_LIST_GROK) {
		list_grok(plan->grok, &text);
	} else if (plan->guesses) {
		warnx("--explain and --dot read no input to guess from: give --parse=FORMAT");
		return EXIT_TROUBLE;
	} else if (job->action == ACTION_EXPLAIN) {
		explain_scan(plan, &text);
	} else if (plan->bound->scan.parser->rx != NULL) {
		return draw(plan->bound->scan.parser->rx, job->drawing, sink);
	} else {
		warnx("--dot: the format %s has no automaton to draw",
		      plan->bound->scan.parser->format);
		return EXIT_TROUBLE;
	}
	sink_write(sink, text.data, text.length);
	buffer_free(&text);
	return EXIT_MATCH;
}
