/* The types of Unicode characters (C17 7.28). */
#pragma once

typedef unsigned long size_t;
typedef unsigned short char16_t;
typedef unsigned char32_t;
