//! Programs in C.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| dragonpipe_fuzz::attempt(data, dragonpipe_fuzz::c));
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    dragonpipe_fuzz::mutate(data, size, max_size, seed)
});
