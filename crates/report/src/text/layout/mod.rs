//! Paragraphs and tables, laid out as plain text or as Markdown.
//!
//! Callers pass raw text. It is escaped during rendering, so that no caller can forget to escape it.

mod table;

use serde::Serialize;
pub use table::{Column, Table};
use util::escape;

/// A part of a [`Document`].
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", content = "content", rename_all = "kebab-case")]
pub(crate) enum Block {
    Heading(String),
    /// Sentences, each on a line of its own.
    Lines(Vec<String>),
    /// Sentences that say why the figures may mislead.
    Warnings(Vec<String>),
    /// Sentences about a failure that the reader must not miss.
    Alarm(Vec<String>),
    Table(Table),
}

/// Blocks in reading order.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Document(Vec<Block>);

impl Document {
    pub fn heading(&mut self, heading: impl Into<String>) {
        self.0.push(Block::Heading(heading.into()));
    }

    pub fn line(&mut self, line: impl Into<String>) {
        self.lines(vec![line.into()]);
    }

    pub fn lines(&mut self, lines: Vec<String>) {
        self.0.extend((!lines.is_empty()).then_some(Block::Lines(lines)));
    }

    pub fn warnings(&mut self, lines: Vec<String>) {
        self.0.extend((!lines.is_empty()).then_some(Block::Warnings(lines)));
    }

    pub fn alarm(&mut self, lines: Vec<String>) {
        self.0.extend((!lines.is_empty()).then_some(Block::Alarm(lines)));
    }

    pub fn table(&mut self, table: Table) {
        self.0.push(Block::Table(table));
    }

    /// For a terminal or a log.
    pub fn text(&self) -> String {
        self.join(|block| match block {
            Block::Heading(heading) => format!("== {} ==\n", escape::line(heading)),
            Block::Lines(lines) => each(lines, |line| format!("{}\n", escape::line(line))),
            Block::Warnings(lines) => each(lines, |line| format!("! {}\n", escape::line(line))),
            Block::Alarm(lines) => each(lines, |line| format!("!!! {}\n", escape::line(line))),
            Block::Table(table) => table.text(),
        })
    }

    pub fn markdown(&self) -> String {
        self.join(|block| match block {
            Block::Heading(heading) => format!("### {}\n", escape::markdown(heading)),
            Block::Lines(lines) => each(lines, |line| format!("- {}\n", escape::markdown(line))),
            Block::Warnings(lines) => {
                each(lines, |line| format!("> - {}\n", escape::markdown(line)))
            }
            Block::Alarm(lines) => {
                each(lines, |line| format!("> **{}**\n", escape::markdown(line)))
            }
            Block::Table(table) => table.markdown(),
        })
    }

    fn join(&self, render: impl Fn(&Block) -> String) -> String {
        self.0.iter().map(render).collect::<Vec<_>>().join("\n")
    }
}

fn each(lines: &[String], render: impl Fn(&String) -> String) -> String {
    lines.iter().map(render).collect()
}

/// A terminal colour, named by its meaning.
#[derive(Clone, Copy)]
pub enum Colour {
    Good,
    Bad,
    Bold,
    Faint,
}

impl Colour {
    pub fn paint(self, text: &str) -> String {
        let code = match self {
            Self::Good => 32,
            Self::Bad => 31,
            Self::Bold => 1,
            Self::Faint => 2,
        };
        format!("\x1b[{code}m{text}\x1b[0m")
    }
}
