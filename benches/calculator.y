/* The desk calculator of examples/sdd/calculator.sdd, for bison. */
%{
#include <stdio.h>
int yylex(void);
void yyerror(const char *message) { fprintf(stderr, "%s\n", message); }
%}
%define api.value.type {long}
%token DIGIT
%%
l : e 'n'     { printf("%ld\n", $1); } ;
e : e '+' t   { $$ = $1 + $3; } | t ;
t : t '*' f   { $$ = $1 * $3; } | f ;
f : '(' e ')' { $$ = $2; } | DIGIT ;
%%
int main(void) { return yyparse(); }
