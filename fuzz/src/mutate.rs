//! Changes to whole words and lines, which get further into a reader than libFuzzer's changes to bytes do.

/// Changes the first `size` bytes of `data` in the way that `seed` picks, and returns their new number.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let mut random = fastrand::Rng::with_seed(seed.into());
    let Some((choices, file)) = data[..size].split_first_chunk::<3>().filter(|_| size > 3 && random.bool()) else {
        return libfuzzer_sys::fuzzer_mutate(data, size, max_size);
    };
    let mut pieces: Vec<&[u8]> = match random.usize(..4) {
        0 => file.split_inclusive(|&byte| byte == b'\n' || byte == b';').collect(),
        _ => file.chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric()).collect(),
    };
    let here = random.usize(..pieces.len());
    // A name is best replaced by a name, a number by a number, and a sign by a sign.
    let class =
        |piece: &[u8]| (piece[0].is_ascii_alphabetic(), piece[0].is_ascii_digit(), piece[0].is_ascii_whitespace());
    let alike: Vec<_> = (0..pieces.len()).filter(|&other| class(pieces[other]) == class(pieces[here])).collect();
    let there = alike[random.usize(..alike.len())];
    match random.usize(..6) {
        0 => pieces[here] = b"",
        1 => pieces.insert(here, pieces[there]),
        2 => pieces.swap(here, there),
        3 if pieces[here][0].is_ascii_digit() => pieces[here] = EDGES[random.usize(..EDGES.len())].as_bytes(),
        _ => pieces[here] = pieces[there],
    }
    let changed = [choices, &pieces.concat()[..]].concat();
    let size = changed.len().min(max_size);
    data[..size].copy_from_slice(&changed[..size]);
    size
}

const EDGES: [&str; 9] =
    ["0", "-1", "64", "2147483647", "4294967295", "4294967296", "9223372036854775807", "18446744073709551615", "1e308"];
