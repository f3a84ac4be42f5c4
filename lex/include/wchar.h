/* Wide strings (C17 7.29), without their input and output. */
#pragma once

#define NULL ((void *)0)
#define WCHAR_MIN (-2147483647 - 1)
#define WCHAR_MAX 2147483647
#define WEOF 0xffffffffU

typedef unsigned long size_t;
typedef int wchar_t;
typedef unsigned wint_t;

size_t wcslen(const wchar_t *);
int wcscmp(const wchar_t *, const wchar_t *);
wchar_t *wcscpy(wchar_t *, const wchar_t *);
wchar_t *wcscat(wchar_t *, const wchar_t *);
wchar_t *wcschr(const wchar_t *, wchar_t);
