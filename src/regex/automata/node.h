/*
 * node.h: the makers of a tree's nodes. Each returns NULL if memory is short, and takes NULL for a
 * child and passes it on, so calls can nest unchecked. A node may have several parents.
 */
#ifndef REGEX_AUTOMATA_NODE_H
#define REGEX_AUTOMATA_NODE_H

#include "regex/automata/tree.h"

/* A node like `model` with room for its children, yet to be measured. */
struct node *node_blank(struct arena *, struct node model);

/* Works out what a node knows from its children. A set's longest_bytes is its maker's to give. */
struct node *node_measured(struct node *);

struct node *node_make(struct arena *, struct node model, struct node *const *, size_t count);
struct node *node_empty(struct arena *);
struct node *node_sequence(struct arena *, struct node *first, struct node *second);
struct node *node_choice(struct arena *, struct node *first, struct node *second);
struct node *node_repeat(struct arena *, struct node *, uint32_t min, uint32_t max);
struct node *node_look(struct arena *, struct node *body, bool behind, bool negated);

/*
 * Where it only matters that there is a match, and not how far it reaches at its front or back, a
 * repeat at that end need not go past its minimum: \w+=.* is \w=. And a lookaround that faces
 * outwards may as well consume its text.
 */
struct node *node_trimmed(struct arena *, struct node *, bool front);

/* The characters that a match can have at its front or back. The node must not match empty. */
const struct charset *node_edge(struct arena *, const struct node *, bool front);

#endif
