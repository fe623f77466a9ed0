//! Number formats, such as `0.000" m³"`, in the notation of XLSX and XLS.

use super::figure;
use crate::files::sheet::Shown;

/// Excel takes no longer code.
const MAX_CODE: usize = 255;

/// What every workbook means by the format `id`, unless it says otherwise.
pub(super) fn built_in(id: u32) -> &'static str {
    match id {
        1 | 3 | 5 | 6 | 37 | 38 => "0",
        2 | 4 | 7 | 8 | 39 | 40 => "0.00",
        9 => "0%",
        10 => "0.00%",
        11 => "0.00E+00",
        12 | 13 => "# ?/?",
        14..=22 | 27..=36 | 45..=47 | 50..=58 => "yyyy-mm-dd",
        41 | 42 => "0;-0;-",
        43 | 44 => "0.00;-0.00;-",
        48 => "0.0E+0",
        _ => "General",
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Literal(char),
    /// `0`, `#` or `?`.
    Digit(char),
    Point,
    Comma,
    Percent,
    Exponent,
    Fraction,
    /// `General` or `@`: the value as it is.
    Value,
}

/// What stands between two semicolons.
#[derive(Default)]
struct Section {
    tokens: Vec<Token>,
    /// Such as `>=` and 1000.
    condition: Option<(String, f64)>,
    is_for_text: bool,
    is_date: bool,
}

/// A parsed format code.
pub(super) struct Format(Vec<Section>);

impl Format {
    pub fn new(code: &str) -> Self {
        let code: String = code.chars().take(MAX_CODE).collect();
        let (mut sections, mut section, mut rest) = (Vec::new(), Section::default(), code.chars());
        while let Some(character) = rest.next() {
            let mut until = |end: char| rest.by_ref().take_while(|next| *next != end).collect::<String>();
            let tokens = &mut section.tokens;
            match character {
                ';' => sections.push(std::mem::take(&mut section)),
                '"' => tokens.extend(until('"').chars().map(Token::Literal)),
                '[' => section.take_bracket(&until(']')),
                '\\' => tokens.extend(rest.next().map(Token::Literal)),
                // Room as wide as the next character, or filled with it.
                '_' | '*' => tokens.extend(rest.next().map(|_| Token::Literal(' '))),
                '0' | '#' | '?' => tokens.push(Token::Digit(character)),
                '.' => tokens.push(Token::Point),
                ',' => tokens.push(Token::Comma),
                '%' => tokens.push(Token::Percent),
                '/' if rest
                    .as_str()
                    .starts_with(|next: char| next.is_ascii_digit() || "#?".contains(next)) =>
                {
                    tokens.push(Token::Fraction);
                }
                'E' | 'e' if rest.as_str().starts_with(['+', '-']) => tokens.push(Token::Exponent),
                'G' | 'g' if rest.as_str().to_ascii_lowercase().starts_with("eneral") => {
                    tokens.extend(rest.nth("eneral".len() - 1).map(|_| Token::Value));
                }
                '@' => {
                    tokens.push(Token::Value);
                    section.is_for_text = true;
                }
                other => {
                    tokens.push(Token::Literal(other));
                    section.is_date |= "dmyhs".contains(other.to_ascii_lowercase());
                }
            }
        }
        sections.push(section);
        Self(sections)
    }

    /// Whether it adds anything to a number that could be a unit.
    pub fn has_words(&self) -> bool {
        self.0.iter().any(|section| words(&section.tokens).contains(char::is_alphabetic))
    }

    /// Whether it shows a number as a date or a time.
    pub fn is_date(&self) -> bool {
        self.0.first().is_some_and(|section| section.is_date)
    }

    /// How `text` shows.
    pub fn text(&self, text: &str) -> String {
        let section = self.0.iter().find(|section| section.is_for_text).filter(|_| !text.is_empty());
        match section.and_then(Section::around_value) {
            Some((before, after)) => format!("{before}{text}{after}"),
            None => text.to_owned(),
        }
    }

    /// How `number` shows.
    pub fn number(&self, number: f64) -> Shown {
        let sections: Vec<&Section> = self.0.iter().filter(|section| !section.is_for_text).take(3).collect();
        let section = if sections.iter().any(|section| section.condition.is_some()) {
            // Of three sections, the second is for negative numbers unless it says otherwise.
            let is_skipped = |at: usize| at == 1 && sections.len() == 3 && number >= 0.0;
            let holds =
                |(at, section): &(usize, &&Section)| section.holds(number).unwrap_or(!is_skipped(*at));
            sections.iter().enumerate().find(holds).map(|(_, section)| section)
        } else {
            let at = if number == 0.0 { 2 } else { usize::from(number < 0.0) };
            sections.get(at).or(sections.first())
        };
        match section {
            Some(section) if number.abs() < 1e15 => section.number(figure::kept(number)),
            _ => Shown::Number(figure::plain(number)),
        }
    }
}

fn words(tokens: &[Token]) -> String {
    let character = |token: &Token| match token {
        Token::Literal(character) => Some(*character),
        Token::Percent => Some('%'),
        _ => None,
    };
    tokens.iter().filter_map(character).collect()
}

impl Section {
    /// A currency or a condition; colours and languages change nothing.
    fn take_bracket(&mut self, inside: &str) {
        if let Some(currency) = inside.strip_prefix('$') {
            self.tokens
                .extend(currency.chars().take_while(|character| *character != '-').map(Token::Literal));
        }
        let limit = inside.trim_start_matches(['<', '=', '>']);
        if let (Ok(number), true) = (limit.trim().parse(), limit != inside) {
            self.condition = Some((inside[..inside.len() - limit.len()].to_owned(), number));
        }
    }

    fn holds(&self, number: f64) -> Option<bool> {
        let (signs, limit) = self.condition.as_ref()?;
        Some(signs.contains(match number.partial_cmp(limit)? {
            std::cmp::Ordering::Less => '<',
            std::cmp::Ordering::Equal => '=',
            std::cmp::Ordering::Greater => '>',
        }))
    }

    fn around_value(&self) -> Option<(String, String)> {
        let at = self.tokens.iter().position(|token| *token == Token::Value)?;
        Some((words(&self.tokens[..at]), words(&self.tokens[at..])))
    }

    fn number(&self, number: f64) -> Shown {
        if let Some((before, after)) = self.around_value() {
            return figure::judge(number, &before, &figure::plain(number.abs()), &after);
        }
        let (tokens, is_digit) = (&self.tokens, |token: &Token| matches!(token, Token::Digit(_)));
        let (Some(first), Some(last)) = (
            tokens.iter().position(|token| is_digit(token) || *token == Token::Point),
            tokens.iter().rposition(is_digit),
        ) else {
            return figure::recognise(number, &words(tokens));
        };
        let (before, after) = (words(&tokens[..first]), words(&tokens[last..]));
        let figures = tokens.get(first..=last).unwrap_or_default();
        let mantissa = figures.split(|token| *token == Token::Exponent).next().unwrap_or_default();
        let (whole, fraction) = mantissa
            .split_at(mantissa.iter().position(|token| *token == Token::Point).unwrap_or(mantissa.len()));
        let decimals = fraction.iter().filter(|token| is_digit(token)).count();
        if mantissa.len() < figures.len() {
            let rounded: f64 = format!("{:.decimals$e}", number.abs()).parse().unwrap_or_default();
            return figure::judge(number, &before, &rounded.to_string(), &after);
        }
        if figures.contains(&Token::Fraction) && number.fract() != 0.0 {
            return figure::doubtful(number, &format!("{before}?/?{after}"));
        }

        let percents = tokens.iter().filter(|token| **token == Token::Percent).count();
        let commas = |tokens: &mut dyn Iterator<Item = &Token>| {
            tokens.take_while(|token| **token == Token::Comma).count()
        };
        let thousands = commas(&mut tokens[last + 1..].iter()) + commas(&mut whole.iter().rev());
        let scaled = number.abs() * 100f64.powi(percents as i32) / 1000f64.powi(thousands as i32);
        let zeros = whole.iter().filter(|token| **token == Token::Digit('0')).count();
        let width = zeros + decimals + usize::from(decimals > 0);
        let mut digits = format!("{scaled:0width$.decimals$}");
        if number == 0.0 && !figures.contains(&Token::Digit('0')) {
            digits.clear();
        }
        // Words among the digits, other than gaps, may stand for a decimal mark.
        let mut tail = 0;
        for token in whole.iter().rev() {
            let end = digits.find('.').filter(|_| decimals > 0).unwrap_or(digits.len());
            match token {
                Token::Digit(_) => tail += 1,
                Token::Literal(character) if !character.is_whitespace() => {
                    digits.insert(end.saturating_sub(tail), *character);
                    return figure::doubtful(number, &format!("{before}{digits}{after}"));
                }
                _ => {}
            }
        }
        figure::judge(number, &before, &digits, &(words(fraction).trim().to_owned() + &after))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_takes_the_words_and_zeros_of_its_format() {
        for (code, number, expected) in [
            ("General", 45.123, "45.123"),
            ("@", 5.0, "5"),
            ("General\" m³\"", 45.12, "45.12 m³"),
            ("#,##0.000\\ \"m3\";[Red]\\-0", 1045.0, "1045 m3"),
            ("0\\k\\W\\h", 7.0, "7 kWh"),
            ("0.0\\ [$MWh-407]", 0.1 + 0.2, "0.3 MWh"),
            ("00000000", 5.0, "00000005"),
            ("0000\\ 0000", 5.0, "00000005"),
            ("00000.000", 45.12, "00045.12"),
            ("\"WE \"00", 1.0, "WE 01"),
            ("0\". OG\"", 2.0, "2. OG"),
            ("#.00", 0.5, "0.5"),
            ("0.00", -2.5, "-2.5"),
            ("0.00E+00", 4500.0, "4500"),
            ("_-* #,##0.00_-;\\-* #,##0.00_-;_-* \"-\"??_-;_-@_-", 12.5, "12.5"),
            ("[>=1000]0.0,\" MWh\";0\" kWh\"", 999.0, "999 kWh"),
        ] {
            assert_eq!(Format::new(code).number(number), Shown::Number(expected.into()), "{code}");
        }
        assert_eq!(Format::new("@\" m³\"").text("45,12"), "45,12 m³");
    }

    #[test]
    fn a_number_that_is_seen_as_another_is_doubtful() {
        for (code, number, expected) in [
            ("0", 2.6, "3 <> 2.6"),
            ("0%", 0.1, "10% <> 0.1"),
            ("[>=1000]0.0,\" MWh\";0\" kWh\"", 45_000.0, "45.0 MWh <> 45000"),
            ("0\",\"000", 45_120.0, "45,120 <> 45120"),
            ("\"1000\"0000", 1.0, "10000001 <> 1"),
            ("0\"000\"", 45.0, "45000 <> 45"),
            ("0.00E+00", 10_000_001.0, "10000000 <> 10000001"),
            ("0;-0;\"-\"", 0.0, "- <> 0"),
            ("#", 0.0, "\"\" <> 0"),
            (";;;", 7.0, "\"\" <> 7"),
        ] {
            let shown = Format::new(code).number(number);
            assert!(matches!(&shown, Shown::Misshown(text, _) if text == expected), "{code}: {shown:?}");
        }
    }

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..Default::default()
        })]

        #[test]
        fn no_format_turns_a_number_into_another(code in r#"[0#?.,%;"\\_*@/E+\[\]<=$³ -]{0,12}"#) {
            if let Shown::Number(text) = Format::new(&code).number(45.12) {
                assert!(text.contains("45.12"), "{text}");
            }
        }
    }
}
