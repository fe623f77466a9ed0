//! A line, and what many attempts at a frame ask about it. Each answer is worked out once.

use std::cell::OnceCell;

use super::work;

/// The most words that a line's prefix is taken to have.
pub(super) const LONGEST_PREFIX: usize = 32;

#[derive(Default)]
pub(super) struct Line<'a> {
    pub text: &'a str,
    /// Where the first frame plainly starts.
    pub first_frame: OnceCell<Option<usize>>,
    word_ends: OnceCell<Vec<usize>>,
    label_end: OnceCell<Option<usize>>,
}

impl<'a> Line<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, ..Self::default() }
    }

    /// Where its words end, as far as they may be a prefix.
    pub(super) fn word_ends(&self) -> &[usize] {
        let in_word = |at: usize| self.text.as_bytes().get(at).is_some_and(u8::is_ascii_alphanumeric);
        self.word_ends.get_or_init(|| {
            let all = (1..=self.text.len()).inspect(|_| work::add(1));
            all.filter(|&at| in_word(at - 1) && !in_word(at)).take(LONGEST_PREFIX + 1).collect()
        })
    }

    /// Where the last mark is that may end a label.
    pub(super) fn label_end(&self) -> Option<usize> {
        *self.label_end.get_or_init(|| {
            work::add(self.text.len());
            self.text.rfind([':', '|', '>', ']', '='])
        })
    }
}
