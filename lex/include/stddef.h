/* Common definitions (C17 7.19). */
#pragma once

#define NULL ((void *)0)
#define offsetof(type, member) ((size_t)&((type *)0)->member)

typedef unsigned long size_t;
typedef long ptrdiff_t;
typedef int wchar_t;
typedef struct { long long __integer; long double __floating; } max_align_t;
