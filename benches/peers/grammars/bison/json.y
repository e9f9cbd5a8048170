%define api.value.type {uint32_t}
%define api.pure
%token STRING SCALAR
%code top {
#include <stdint.h>
}
%code {
#include "tree.h"

static const char *text;

#define YY_DECL static int yylex(YYSTYPE *value)
#include LEXER
}
%%
value: STRING | SCALAR
     | '[' ']' { $$ = node(ARRAY, node(EMPTY, 0, 0), 0); }
     | '[' values ']' { $$ = node(ARRAY, $2, 0); }
     | '{' '}' { $$ = node(OBJECT, node(EMPTY, 0, 0), 0); }
     | '{' members '}' { $$ = node(OBJECT, $2, 0); };
values: value | values ',' value { $$ = node(LIST, $1, $3); };
members: member | members ',' member { $$ = node(LIST, $1, $3); };
member: STRING ':' value { $$ = node(MEMBER, $1, $3); };
%%
/* Two NULs follow the input. */
uint32_t ENTRY(unsigned char *input, uint32_t length, Node *room) {
  text = (char *)input;
  nodes = room, node_count = 0;
  YY_BUFFER_STATE buffer = yy_scan_buffer((char *)input, length + 2);
  int status = yyparse();
  yy_delete_buffer(buffer);
  return status == 0 ? node_count : 0;
}
