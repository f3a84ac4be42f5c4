/* Hard cases of preprocessing, whose result is compared with the C compiler's. */
#define EMPTY
#define ONE 1
#define ID(x) x
#define SELF (SELF + ONE)
#define PING PONG
#define PONG PING
#define TWICE(f, x) f(f(x))
#define OPEN ID(
#define LATER(x) x * AGAIN
#define AGAIN(x) LATER(x)
SELF; PING; PONG; ID(SELF); ID(ID)(2); TWICE(ID, ONE); OPEN 3); ID; LATER(2)(9); ID EMPTY (4);
ID((a, b)); ID(
  split
  lines
);

#define STR(x) #x
#define XSTR(x) STR(x)
STR(ONE); XSTR(ONE); STR( a  +b /* c */ "d\n" '\'' ); STR(); XSTR(ID( x )ID(y) EMPTY z); STR(a
b); XSTR(-SELF); STR(<: @ %:);

#define CAT(a, b) a ## b
#define CAT3(a, b, c) [a ## b ## c]
#define XCAT(a, b) CAT(a, b)
#define HASHES # ## #
#define WIDE(x) L ## #x
CAT(O, NE); CAT(ONE, 2); XCAT(ONE, 2); CAT(<, <=); CAT(a b, c d); CAT(1e, 3); CAT(,); XSTR(HASHES); WIDE(w);
CAT3(1, 2, 3) CAT3(, 2, 3) CAT3(1, , 3) CAT3(1, 2, ) CAT3(, , 3) CAT3(, , )

#define NONE() none
#define ALL(...) {__VA_ARGS__} #__VA_ARGS__
#define LOG(format, ...) log(format, ## __VA_ARGS__)
#define THIRD(a, b, c, ...) c
#define COUNT(...) THIRD(__VA_ARGS__, 2, 1, 0)
NONE(); NONE( ); ALL(); ALL(1,2 , (3, 4)); LOG(f); LOG(f, ONE, 2); COUNT(a); COUNT(a, b);

#define ONE 1
#undef ONE
ONE; __LINE__;
#

#if defined ID && defined(STR) && !defined ONE && UNKNOWN == 0
first;
#elif 1 / 0
#else
#endif
#if -1 < 0u || 0 && 1 / 0
#  if don't care
#  else
#    bogus "/*"
#  endif
#elif (2 + 3 * 4 == 14) && -7 / 2 == -3 && -1 >> 1u < 0 && (1 ? -1 : 0u) > 0 && 'a' == 97 && 0xffffffff > -1
second;
#else
wrong;
#endif
#if (0 ? 1 / 0 : 1 ? -1 : 1 / 0 ? 2 : 0u) > 0 && (0 ? 1 : 0 ? 2 : 3) == 3 && (1 ? 4 : 1 ? 5 : 6) == 4
chained;
#endif
#ifndef ID
#elif ID(~0) == -1 && 1 << 62 > 0 && 18446744073709551615u == -1 && (5 & 3 | 8 ^ 1) == 9 && 7 % 4 == 3
third;
#endif
%:define DIGRAPH(a) %:a
DIGRAPH(x); ID(
#ifdef ID
inside
#endif
);
