//! Finding a place in a text and showing it.

use std::iter;
use std::ops::Range;

/// The most characters of a line that an excerpt shows.
const WIDTH: usize = 100;
/// How many of them come before the caret when the start of the line is cut.
const LEAD: usize = 40;

/// The offset at which each line of a text starts.
#[derive(Clone, Debug)]
pub struct Lines(Vec<usize>);

impl Lines {
    pub fn new(text: &str) -> Self {
        Self(iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect())
    }

    /// The line that holds `offset`, from 1.
    pub fn number(&self, offset: usize) -> usize {
        self.0.partition_point(|&start| start <= offset)
    }

    /// The position of `offset` in its line, in characters from 1.
    pub fn column(&self, text: &str, offset: usize) -> usize {
        text[self.start(offset)..text.floor_char_boundary(offset)].chars().count() + 1
    }

    /// The line on which `range` starts, and under it a line of carets.
    pub fn excerpt(&self, text: &str, range: &Range<usize>) -> String {
        let line = text[self.start(range.start)..].lines().next().unwrap_or_default();
        let line: Vec<char> = line.trim_end().chars().map(printable).collect();
        let caret = (self.column(text, range.start) - 1).min(line.len());
        let length = text.get(range.clone()).map_or(0, |marked| marked.chars().count());

        let indent = line[..caret].iter().take_while(|&&c| c == ' ').count();
        let is_cut = line.len() - indent > WIDTH && caret - indent > LEAD;
        let from = if is_cut { caret - LEAD } else { indent };
        let to = line.len().min(from + WIDTH);

        let before = if is_cut { "…" } else { "" };
        let after = if to < line.len() { "…" } else { "" };
        let shown: String = line[from..to].iter().collect();
        let padding = " ".repeat(caret - from + usize::from(is_cut));
        let carets = "^".repeat(length.min(to - caret).max(1));
        format!("  | {before}{shown}{after}\n  | {padding}{carets}")
    }

    fn start(&self, offset: usize) -> usize {
        self.0[self.number(offset) - 1]
    }
}

/// Keeps tabs from moving the text off its carets, and control characters off the terminal.
fn printable(c: char) -> char {
    match c {
        _ if c.is_whitespace() => ' ',
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}
