//! The styles of an ODS file, as far as they hide a sheet, strike out a cell or plainly format a number.

use std::collections::{HashMap, HashSet};

use crate::files::workbook::archive::{Element, Node};
use crate::files::workbook::format::Format;

/// More digits than a format is ever given.
const MAX_DIGITS: usize = 30;

#[derive(Default)]
pub(super) struct Styles {
    /// The number styles that can be put as a format code, and whether they scale.
    formats: HashMap<String, (Format, bool)>,
    /// The number style of each cell style.
    cells: HashMap<String, String>,
    hiding: HashSet<String>,
    striking: HashSet<String>,
    /// The name of the open style.
    name: String,
    /// The code of the open number style, until it turns out to need more than one.
    code: Option<String>,
    scales: bool,
    is_in_words: bool,
}

impl Styles {
    pub fn visit(&mut self, node: &Node<'_>) {
        match (node, &mut self.code) {
            (Node::Open("number-style", style), _) => {
                (self.name, self.code) = (style.get("name").unwrap_or_default(), Some(String::new()));
                self.scales = false;
            }
            (Node::Close("number-style"), code) => {
                let format = code.take().map(|code| (Format::new(&code), self.scales));
                self.formats.extend(format.map(|format| (self.name.clone(), format)));
            }
            (Node::Open("number", number), Some(code)) => {
                let zeros = |name| number.get(name).map(|count: usize| "0".repeat(count.min(MAX_DIGITS)));
                let thousands = number.get("display-factor").map_or(0.0, |factor: f64| factor.log10() / 3.0);
                let commas = ",".repeat((thousands.round() as usize).min(MAX_DIGITS));
                let whole = zeros("min-integer-digits").unwrap_or_default();
                self.scales = !commas.is_empty();
                code.push_str(&match zeros("decimal-places") {
                    None if whole.len() <= 1 && !self.scales => "General".to_owned(),
                    decimals => {
                        format!("#{whole}.{}{commas}", decimals.unwrap_or_default()).replace(".,", ",")
                    }
                });
            }
            (Node::Open("text", _), Some(_)) => self.is_in_words = true,
            (Node::Close("text"), _) => self.is_in_words = false,
            (Node::Text(words), Some(code)) if self.is_in_words => {
                code.extend(words.chars().flat_map(|character| ['\\', character]));
            }
            (Node::Open("text-properties", font), _) => {
                match font.get::<String>("text-line-through-style").as_deref() {
                    Some("none") => drop(self.striking.remove(&self.name)),
                    Some(_) => drop(self.striking.insert(self.name.clone())),
                    None => {}
                }
            }
            (Node::Open(..), code @ Some(_)) => *code = None,
            (Node::Open("style", style), _) => {
                self.name = style.get("name").unwrap_or_default();
                if self.strikes(style.get::<String>("parent-style-name").as_deref()) {
                    self.striking.insert(self.name.clone());
                }
                let inherited = || self.cells.get(&style.get::<String>("parent-style-name")?).cloned();
                if let Some(number_style) = style.get("data-style-name").or_else(inherited) {
                    self.cells.insert(self.name.clone(), number_style);
                }
            }
            // A condition may bring another format, so only what was shown tells.
            (Node::Open("map", _), _) => drop(self.cells.remove(&self.name)),
            (Node::Open("table-properties", table), _) if table.is("display", &["false"]) => {
                self.hiding.insert(self.name.clone());
            }
            _ => {}
        }
    }

    pub fn hides(&self, table: &Element<'_>) -> bool {
        table.get::<String>("style-name").is_some_and(|style| self.hiding.contains(&style))
    }

    pub fn strikes(&self, style: Option<&str>) -> bool {
        style.is_some_and(|style| self.striking.contains(style))
    }

    /// The format of a cell style, and whether it scales.
    pub fn format(&self, style: Option<&str>) -> Option<&(Format, bool)> {
        self.formats.get(self.cells.get(style?)?)
    }
}
