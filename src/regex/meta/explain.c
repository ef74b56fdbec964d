/* explain.c: what a compiled pattern is made of, in figures or as a drawing. */
#include <stdio.h>
#include <stdlib.h>

#include "regex/automata/draw.h"
#include "regex/meta/compiled.h"
#include "regex/prefilter/teddy.h"

/* The kind of automaton that there is to show. */
static enum rx_engine
register_engine(const struct rx *rx)
{
	enum rx_engine engine = rx->options.engine;

	return engine == RX_TDFA0 || engine == RX_STADFA ? engine : RX_TDFA;
}

/* A search chooses its prefilter by its input. Here there is none, so this stands in for it. */
static const char usual_text[] =
    "2025-10-09T13:55:36.120Z web-1 worker[4821]: The quick brown fox jumps over a lazy dog again\n"
    "Connection from 192.0.2.7 closed after 35 seconds, as nothing more was sent on that channel\n";

static enum rx_status
explain_prefilter(const struct rx *rx, struct rx_report *report)
{
	struct prefilter *filter = malloc(sizeof *filter);
	enum rx_status status = RX_NO_MEMORY;

	if (filter != NULL)
		status = prefilter_plan(filter, rx->program.tree, &rx->options,
		                        (struct input_sample){ usual_text, sizeof usual_text - 1 });
	if (status == RX_OK)
		prefilter_describe(filter, report->prefilter, sizeof report->prefilter);
	free(filter);
	return status == RX_NO_MEMORY ? status : RX_OK;
}

static const char *
reason_for(const struct rx *rx, bool is_whole)
{
	if (rx->options.engine != RX_AUTO)
		return "asked for by name";
	if (rx->backtracks)
		return "backreferences, groups inside lookarounds, and some atomic groups and "
		       "conditionals need it; "
		       "the automaton counted here finds the lines worth trying";
	if (!is_whole)
		return "too large to build whole: the states that the input uses are built, "
		       "and multipass takes what they miss";
	if (rx->fields.count == 0)
		return "only the lines are wanted, so it is a plain DFA; "
		       "a lazy one takes short inputs";
	return "one pass finds the match and its groups; multipass takes short inputs";
}

static enum rx_status
explain_automaton(const struct rx *rx, struct rx_report *report)
{
	struct eager_dfa whole;
	enum rx_status status = eager_dfa_build(&whole, &rx->program.nfa, register_engine(rx),
	                                        SIZE_MAX, rx->options.without);

	if (status != RX_NO_MEMORY) {
		struct dfa_size optimized = dfa_measure(&whole.dfa);

		report->reason = reason_for(rx, status == RX_OK);
		report->states = (struct rx_count){ whole.built.states, optimized.states };
		report->registers = (struct rx_count){ whole.built.registers, optimized.registers };
		report->operations =
		    (struct rx_count){ whole.built.operations, optimized.operations };
	}
	eager_dfa_free(&whole);
	return status == RX_NO_MEMORY ? status : RX_OK;
}

enum rx_status
rx_explain(const struct rx *rx, struct rx_report *report)
{
	enum rx_engine engine = rx->backtracks ? RX_BACKTRACK : rx->options.engine;

	*report =
	    (struct rx_report){ .engine = rx_engine_names[engine == RX_AUTO ? RX_TDFA : engine],
		                .reason = reason_for(rx, true),
		                .policy = rx_policy_names[rx->options.policy],
		                .prefilter = "none",
		                .groups = rx->group_count };
	if (rx->strings != NULL) {
		report->engine = "strings";
		report->reason = "a long list of plain strings has a matcher of its own";
		return RX_OK;
	}
	report->fixed_tags = rx->tags.fixed;
	report->tags = rx->tags.end - FIRST_TAG + rx->tags.fixed;
	if (rx->program.tree == NULL || engine == RX_NFA)
		return RX_OK;

	enum rx_status status = explain_prefilter(rx, report);

	return status == RX_OK && engine != RX_MULTIPASS ? explain_automaton(rx, report) : status;
}

enum rx_status
rx_draw(const struct rx *rx, enum rx_drawing drawing, void (*write)(void *, const char *),
        void *context, struct rx_error *error)
{
	struct dot_writer writer = { .write = write,
		                     .context = context,
		                     .bytes = rx->options.bytes };

	if (rx->strings != NULL)
		return rx_refuse(error,
		                 "the engine for long lists of strings has no automaton to draw");
	if (rx->count == 1) {
		writer.bindings = rx->patterns->bindings;
		writer.binding_count = rx->patterns->binding_count;
	}
	if (drawing == RX_DRAW_TNFA) {
		draw_tnfa(&writer, rx->backtracks ? &rx->exact : &rx->program.nfa);
		return RX_OK;
	}
	if (rx->backtracks)
		return rx_refuse(error, "the backtrack engine has no TDFA; try --dot=tnfa");

	struct eager_dfa whole;
	enum rx_status status = eager_dfa_build(&whole, &rx->program.nfa, register_engine(rx),
	                                        SIZE_MAX, rx->options.without);

	if (status == RX_OK)
		draw_dfa(&writer, &whole.dfa);
	eager_dfa_free(&whole);
	return status == RX_REFUSED
	           ? rx_refuse(error, "the engine's automaton is too large to draw")
	           : status;
}
