//! A page as blocks of styled words, cut at its main headings.

use std::mem::take;

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

#[derive(Default)]
pub struct Section {
    pub title: String,
    /// What links call its headings.
    pub(super) anchors: Vec<String>,
    pub blocks: Vec<Block>,
}

pub enum Block {
    Heading(String),
    Paragraph(Vec<Span>),
    /// A list's item, behind its number or bullet.
    Item(String, Vec<Span>),
    Code(String),
    /// Rows of cells. The first row heads the columns.
    Table(Vec<Vec<Vec<Span>>>),
    /// By its path below `docs`.
    Picture {
        path: String,
        description: String,
    },
}

pub struct Span {
    pub words: String,
    pub style: Style,
}

#[derive(Clone, Default, PartialEq)]
pub enum Style {
    #[default]
    Plain,
    Bold,
    Code,
    /// To a path below `docs`, perhaps with an anchor.
    Link(String),
}

/// The sections of the page at `path`.
pub fn sections(path: &str, source: &str) -> Vec<Section> {
    let mut reader = Reader::default();
    Parser::new_ext(source, Options::ENABLE_TABLES).for_each(|event| reader.read(path, event));
    reader.sections
}

#[derive(Default)]
struct Reader {
    sections: Vec<Section>,
    spans: Vec<Span>,
    style: Style,
    /// The number of the next item, if the list is numbered.
    number: Option<u64>,
    /// What stands before the item that is being read.
    marker: Option<String>,
    cells: Vec<Vec<Span>>,
    rows: Vec<Vec<Vec<Span>>>,
}

impl Reader {
    fn read(&mut self, page: &str, event: Event<'_>) {
        match event {
            Event::Text(words) => self.say(&words, self.style.clone()),
            Event::Code(words) => self.say(&words, Style::Code),
            Event::SoftBreak | Event::HardBreak => self.say(" ", self.style.clone()),
            Event::Start(Tag::Strong) => self.style = Style::Bold,
            Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                self.style = Style::Link(resolve(page, &dest_url));
            }
            Event::Start(Tag::List(first)) => {
                self.end_paragraph();
                self.number = first;
            }
            Event::Start(Tag::Item) => {
                self.marker = Some(self.number.map_or("•".into(), |number| format!("{number}.")));
                self.number = self.number.map(|number| number + 1);
            }
            Event::End(tag) => self.end(tag),
            _ => {}
        }
    }

    fn end(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Strong | TagEnd::Link => self.style = Style::Plain,
            TagEnd::Image => {
                if let (Style::Link(path), description) = (take(&mut self.style), self.words()) {
                    self.add(Block::Picture { path, description });
                }
            }
            TagEnd::Heading(level) => {
                let title = self.words();
                if level <= HeadingLevel::H2 {
                    self.sections.push(Section { title: title.clone(), ..Section::default() });
                }
                if let Some(section) = self.sections.last_mut() {
                    section.anchors.push(anchor(&title));
                }
                self.add(Block::Heading(title));
            }
            TagEnd::Paragraph | TagEnd::Item => self.end_paragraph(),
            TagEnd::CodeBlock => {
                let code = self.words();
                self.add(Block::Code(code.trim_end().into()));
            }
            TagEnd::TableCell => self.cells.push(take(&mut self.spans)),
            TagEnd::TableHead | TagEnd::TableRow => self.rows.push(take(&mut self.cells)),
            TagEnd::Table => {
                let rows = take(&mut self.rows);
                self.add(Block::Table(rows));
            }
            _ => {}
        }
    }

    fn say(&mut self, words: &str, style: Style) {
        match self.spans.last_mut().filter(|last| last.style == style) {
            Some(last) => last.words.push_str(words),
            None => self.spans.push(Span { words: words.into(), style }),
        }
    }

    fn words(&mut self) -> String {
        self.spans.drain(..).map(|span| span.words).collect()
    }

    fn end_paragraph(&mut self) {
        match (take(&mut self.spans), self.marker.take()) {
            (spans, _) if spans.is_empty() => {}
            (spans, Some(marker)) => self.add(Block::Item(marker, spans)),
            (spans, None) => self.add(Block::Paragraph(spans)),
        }
    }

    fn add(&mut self, block: Block) {
        if let Some(section) = self.sections.last_mut() {
            section.blocks.push(block);
        }
    }
}

/// What a link calls a heading, by GitHub's rule.
fn anchor(heading: &str) -> String {
    heading
        .to_lowercase()
        .replace(' ', "-")
        .replace(|letter: char| !letter.is_alphanumeric() && letter != '-', "")
}

/// The path that `link` means on `page`.
fn resolve(page: &str, link: &str) -> String {
    if link.starts_with('#') {
        return format!("{page}{link}");
    }
    let mut parts: Vec<&str> = page.split('/').collect();
    parts.pop();
    for part in link.split('/') {
        match part {
            ".." => drop(parts.pop()),
            name => parts.push(name),
        }
    }
    parts.join("/")
}
