/* No standard header, but many course programs look for `malloc` here. */
#pragma once

#include <stdlib.h>
