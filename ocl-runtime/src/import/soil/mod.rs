//! USE's scripts: which of their commands build the state, and which can be left out.

mod links;
mod state;
mod statement;

use alloc::{format, vec::Vec};

use self::state::State;
use super::{
    datum::Object,
    decode::decode,
    error::{At, Fault, LoadError, Try, unknown},
    expression::{Tokens, skip_blanks},
    limits::Budget,
    schema::Schema,
};

/// The objects that the script leaves, in the order of their creation.
pub fn read(schema: &'static Schema, bytes: &[u8]) -> Result<Vec<Object>, LoadError> {
    let text = decode(bytes, None)?;
    run(schema, &text).map_err(|fault| fault.in_text(&text))
}

fn run(schema: &'static Schema, text: &str) -> Result<Vec<Object>, Fault> {
    let mut state = State::new(schema, Budget::of(text));
    let mut at = skip_blanks(text, 0, false)?;
    while at < text.len() {
        let mut next = line_end(text, at);
        let one_line = text[at..next].trim_end() != "\\";
        let mut visible = text;
        if !one_line {
            let end;
            (end, next) = full_stop(text, next);
            visible = &text[..end];
            at = skip_blanks(visible, at + 1, false)?;
        }
        if let Some(statements) = visible[at..].strip_prefix('!') {
            let start = at + 1 + usize::from(statements.starts_with('!'));
            let mut tokens = Tokens::new(visible, start, one_line)?;
            // A comment may have carried the command over the end of its line.
            next = next.max(tokens.end());
            statement::execute(&mut state, &mut tokens).at(tokens.offset())?;
        } else {
            match effect(&visible[at..next.min(visible.len())]).at(at)? {
                Effect::None => {}
                Effect::Reset => state.reset(),
                Effect::Quit => break,
            }
        }
        at = skip_blanks(text, next, false)?;
    }
    state.finish()
}

fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |length| at + length)
}

/// Where the next line that is just `.` starts and ends. The end of the file does as well.
fn full_stop(text: &str, mut end: usize) -> (usize, usize) {
    while end < text.len() {
        let start = end + 1;
        end = line_end(text, start);
        if text[start..end].trim() == "." {
            return (start, end);
        }
    }
    (end, end)
}

enum Effect {
    None,
    Reset,
    Quit,
}

/// The commands that leave the state as it is.
const HARMLESS: &[&str] = &[
    "check",
    "constraints",
    "coverage",
    "debug",
    "delay",
    "gen",
    "genmm",
    "genmonitor",
    "genvcg",
    "help",
    "info",
    "plugins",
    "reload",
    "step",
    "write",
];

/// What a command of the shell does, unless it starts with `!`.
fn effect(command: &str) -> Try<Effect> {
    let words: Vec<_> = command
        .split_whitespace()
        .take_while(|it| !matches!(it.get(..2), Some("--" | "//")))
        .collect();
    let is_model = |file: &str| file.trim_end_matches(['"', '\'']).ends_with(".use");
    match words[..] {
        _ if command.starts_with(['?', ':']) || command.trim_end().ends_with("--help") => {
            Ok(Effect::None)
        }
        [] => Ok(Effect::None),
        ["q" | "quit" | "exit"] => Ok(Effect::Quit),
        ["reset"] => Ok(Effect::Reset),
        // A model that USE has just opened has no objects.
        ["open", .., file] if is_model(file) => Ok(Effect::Reset),
        [name @ ("open" | "reopen" | "read" | "readq" | "net"), ..] => {
            Err(format!("`{name}` would run another script; put its commands into this one"))
        }
        ["gen", "result", "accept", ..] => {
            Err("`gen result accept` needs USE's generator; have USE `write` the state".into())
        }
        [name @ ("undo" | "redo"), ..] => {
            Err(format!("`{name}` is not supported; have USE `write` the state"))
        }
        [name, ..] if HARMLESS.contains(&name) => Ok(Effect::None),
        [name, ..] if statement::KEYWORDS.contains(&name) || command.contains(":=") => {
            Err("a statement starts with `!`".into())
        }
        [name, ..] => Err(unknown("there is no command", name, HARMLESS.iter().copied())),
    }
}
