//! The records that dragonpipe's stages exchange, and their encodings.
