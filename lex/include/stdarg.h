/* Variable arguments (C17 7.16). */
#pragma once

#define va_start(list, last) __va_start(list)
#define va_arg(list, type) __builtin_va_arg(list, type)
#define va_copy(to, from) __va_copy(to, from)
#define va_end(list) ((void)(list))

typedef __builtin_va_list va_list;

void __va_start(va_list);
void __va_copy(va_list, va_list);
