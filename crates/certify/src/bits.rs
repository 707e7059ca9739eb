//! What a backward pass leaves for the forward pass, a bit at a time.

#[derive(Debug, Default)]
pub(crate) struct BitStack {
    words: Vec<u64>,
    count: usize,
}

impl BitStack {
    #[inline]
    pub fn push(&mut self, bit: bool) {
        if self.count.is_multiple_of(64) {
            self.words.push(0);
        }
        self.words[self.count / 64] |= u64::from(bit) << (self.count % 64);
        self.count += 1;
    }

    /// No push may follow.
    #[inline]
    pub fn pop(&mut self) -> bool {
        self.count -= 1;
        self.words[self.count / 64] >> (self.count % 64) & 1 == 1
    }
}
