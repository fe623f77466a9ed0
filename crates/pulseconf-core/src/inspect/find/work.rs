//! Counts the bytes that the finder looks at, so that a test can tell how its work grows. Free outside tests.

#[cfg(test)]
thread_local!(static DONE: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });

/// Notes that this many bytes were looked at.
#[inline]
pub(super) fn add(_bytes: usize) {
    #[cfg(test)]
    DONE.set(DONE.get() + _bytes);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    use super::DONE;
    use crate::inspect::find_telegrams;

    const PIECES: [&str; 22] = [
        "tcp://",
        "//",
        "#",
        "/*",
        "\"",
        ",",
        ":",
        " ",
        "-",
        "x",
        "g",
        "0x",
        "68",
        "10",
        "16",
        "E5",
        "00",
        "RX ",
        "<a",
        "0x68 ",
        "68 09 09 68 ",
        "10 5B FE 59 16 ",
    ];

    /// Two lines that are four times as long may take five times the work. By the square it would be sixteen.
    fn assert_linear(first: &str, second: &str) {
        let [short, long] = [4_000, 16_000].map(|length: usize| {
            let lines = [first, second].map(|unit| format!("at {}", unit.repeat(length / unit.len())));
            DONE.set(0);
            find_telegrams(&lines.join("\n"));
            DONE.get()
        });
        assert!(short > 0 && long <= 5 * short, "{first:?}, {second:?}: {short}, then {long}");
    }

    #[test]
    fn known_long_lines_take_linear_work() {
        for (first, second) in [
            (r#"{"port":"tcp://gateway","frame":"105BFE5916"},"#, "/"),
            ("a#", "b//"),
            (r#"{"unit":"litres","value":10},"#, r#"{"unit":"litres"},"#),
            ("the next byte is 0x68 and ", "-"),
            ("some more words and 68 ", "g"),
        ] {
            assert_linear(first, second);
        }
    }

    fn unit() -> impl Strategy<Value = String> {
        prop::collection::vec(select(&PIECES[..]), 4..12).prop_map(|pieces| pieces.concat())
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 24,
            rng_seed: RngSeed::Fixed(1),
            max_shrink_iters: 0,
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_long_lines_take_linear_work(first in unit(), second in unit()) {
            assert_linear(&first, &second);
        }
    }
}
