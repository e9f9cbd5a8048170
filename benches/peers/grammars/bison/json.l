%option noyywrap nounput noinput never-interactive
%{
#define SPAN (*value = node(LEAF, yytext - text, yytext - text + yyleng))
%}
%%
[ \t\r\n]+ ;
\"([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*\" { SPAN; return STRING; }
-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?|true|false|null { SPAN; return SCALAR; }
[][{}:,] return yytext[0];
. return YYUNDEF;
