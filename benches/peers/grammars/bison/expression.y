%define api.value.type {uint32_t}
%define api.pure
%code top {
#include <stdint.h>
}
%code {
#include "tree.h"

static const unsigned char *tokens;
static uint32_t next_token, token_count;

static inline int yylex(YYSTYPE *value) {
  *value = next_token;
  return next_token < token_count ? tokens[next_token++] : 0;
}
}
%%
e: e '+' t { $$ = node(SUM, $1, $3); } | t;
t: t '*' f { $$ = node(PRODUCT, $1, $3); } | f;
f: '(' e ')' { $$ = node(GROUP, $2, 0); } | 'n' { $$ = node(LEAF, $1, $1 + 1); };
%%
uint32_t ENTRY(unsigned char *input, uint32_t length, Node *room) {
  tokens = input, next_token = 0, token_count = length;
  nodes = room, node_count = 0;
  return yyparse() == 0 ? node_count : 0;
}
