/* The tree that every Bison parser builds. It mirrors `Node` and `Kind` in src/tree.rs. */
#include <stddef.h>
#include <stdint.h>

#define YYMAXDEPTH 100000000

enum { LEAF, SUM, PRODUCT, GROUP, LIST, MEMBER, ARRAY, OBJECT, EMPTY };

typedef struct { uint32_t kind, left, right; } Node;

/* The caller provides room for every node. */
static Node *nodes;
static uint32_t node_count;

static inline uint32_t node(uint32_t kind, uint32_t left, uint32_t right) {
  nodes[node_count] = (Node){kind, left, right};
  return node_count++;
}

static void yyerror(const char *message) { (void)message; }
