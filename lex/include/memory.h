/* No standard header, but many course programs look for `memset` here. */
#pragma once

#include <string.h>
