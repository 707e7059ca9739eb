//! Changes whole words and lines, which a reader lets through to its checker more often than bytes.

use fastrand::Rng;

/// For [`libfuzzer_sys::fuzz_mutator`]. One time in three, libFuzzer makes the change.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let rng = &mut Rng::with_seed(seed.into());
    if rng.u8(..3) == 0 {
        return libfuzzer_sys::fuzzer_mutate(data, size, max_size);
    }
    let text = change_words(&data[..size], rng);
    let size = text.len().min(max_size);
    data[..size].copy_from_slice(&text[..size]);
    size
}

/// `text` with one change to its words or lines.
pub fn change_words(text: &[u8], rng: &mut Rng) -> Vec<u8> {
    let words = |line: &[u8]| line.split(|&byte| byte == b' ').map(Vec::from).collect::<Vec<_>>();
    let mut lines: Vec<_> = text.split(|&byte| byte == b'\n').map(words).collect();
    let (line, other) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
    let word = rng.usize(..lines[line].len());
    let new_word = match rng.bool() {
        true => rng.i32(-8..=12).to_string().into_bytes(),
        false => lines[other][rng.usize(..lines[other].len())].clone(),
    };
    match rng.u8(..9) {
        0 => drop(lines.remove(line)),
        1 => lines.insert(line, lines[other].clone()),
        2 => lines.swap(line, other),
        3 => drop(lines[line].remove(word)),
        4 => lines[line].insert(word, new_word),
        5 => lines[line].swap(0, word),
        // A step stays valid only if its premises change with it.
        6 => {
            let old_word = lines[line][word].clone();
            let words = lines[line.min(other)..=line.max(other)].iter_mut().flatten();
            words.filter(|word| **word == old_word).for_each(|word| word.clone_from(&new_word));
        }
        _ => lines[line][word] = new_word,
    }
    Vec::from_iter(lines.iter().map(|words| words.join(&b' '))).join(&b'\n')
}
