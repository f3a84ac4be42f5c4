/* What is defined before every source (C17 6.10.8). The date is fixed so that a translation can be repeated. */

#define __STDC__ 1
#define __STDC_HOSTED__ 1
#define __STDC_VERSION__ 201710L
#define __STDC_UTF_16__ 1
#define __STDC_UTF_32__ 1
#define __STDC_NO_ATOMICS__ 1
#define __STDC_NO_COMPLEX__ 1
#define __STDC_NO_THREADS__ 1
#define __DATE__ "Jan  1 1970"
#define __TIME__ "00:00:00"
#define __DRAGONPIPE__ 1
#define __x86_64__ 1
#define __LP64__ 1
#define __FUNCTION__ __func__
#define __extension__

/* The x86-64 System V ABI, 3.5.7. */
typedef struct __va_state { unsigned __gp, __fp; void *__stack, *__registers; } __builtin_va_list[1];
