char *s = "never closed;
