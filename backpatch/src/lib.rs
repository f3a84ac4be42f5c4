//! Code with holes to finished three-address code.
