%glr-parser
%define api.value.type {uint32_t}
%define api.pure
%code top {
#include <stdint.h>
}
%code {
#include "tree.h"

static const unsigned char *next, *end;

static inline int yylex(YYSTYPE *value) {
  *value = 0;
  return next < end ? *next++ : 0;
}
}
%%
s: 'a' s 'a' { $$ = node(GROUP, $2, 0); }
 | 'b' s 'b' { $$ = node(GROUP, $2, 0); }
 | %empty { $$ = node(EMPTY, 0, 0); };
%%
uint32_t ENTRY(unsigned char *input, uint32_t length, Node *room) {
  next = input, end = input + length;
  nodes = room, node_count = 0;
  return yyparse() == 0 ? node_count : 0;
}
