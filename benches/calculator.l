/* The scanner for calculator.y. */
%option noyywrap nounput noinput
%{
#include "calculator.tab.h"
%}
%%
[0-9]    { yylval = yytext[0] - '0'; return DIGIT; }
[ \t\n]  ;
.        return yytext[0];
