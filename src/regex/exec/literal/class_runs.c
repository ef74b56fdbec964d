#include "regex/exec/literal/class_runs.h"

bool
runs_plan(struct class_runs *runs, const struct hir *node, size_t groups,
          const struct rx_options *options)
{
	for (; node->count == 1 && node->kind != AST_REPEAT && node->kind != AST_LOOK;
	     node = node->children[0])
		groups -= node->kind == AST_GROUP && node->group > 0;
	runs->singly =
	    node->kind != AST_REPEAT || node->min != 1 || node->max != UNBOUNDED || node->lazy;
	if (!runs->singly)
		node = node->children[0];
	if (node->kind != AST_SET || groups > 0 || options->engine != RX_AUTO ||
	    (options->without & RX_WITHOUT_PREFILTER))
		return false;

	const struct charset *set = node->set;
	unsigned terminator = (uint8_t)options->terminator;
	bool spans_lines = options->one_subject && charset_has(set, terminator);

	runs->members = shufti_of_wide(false);
	runs->doubts = shufti_of_wide(set->count > 0 && set->ranges[set->count - 1].last >= 0x80);
	for (unsigned byte = 0; byte < 0x80; byte++)
		if (byte != '\r' && (byte == terminator ? spans_lines : charset_has(set, byte)))
			shufti_add(&runs->members, byte);
	if (spans_lines || charset_has(set, '\r'))
		shufti_add(&runs->doubts, '\r');
	return true;
}
