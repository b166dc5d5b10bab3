//! The tokens of one of USE's commands.

use alloc::{format, string::String, vec::Vec};

use crate::import::{
    error::{At, Fault, Try},
    limits::short,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Token<'t> {
    Name(&'t str),
    Number(&'t str),
    /// What is between the quotes, with its escapes.
    String(&'t str),
    Symbol(&'t str),
    End,
}

pub struct Tokens<'t> {
    /// With their offsets. The last is `End`.
    tokens: Vec<(Token<'t>, usize)>,
    /// How many have been taken.
    pub taken: usize,
}

impl<'t> Tokens<'t> {
    /// Those from `start` to the end of the line if `one_line`, and else to that of the text.
    pub fn new(text: &'t str, start: usize, one_line: bool) -> Result<Self, Fault> {
        let (mut tokens, mut at) = (Vec::with_capacity(16), start);
        loop {
            at = skip_blanks(text, at, one_line)?;
            let (token, length) = token(&text[at..], one_line).at(at)?;
            tokens.push((token, at));
            at += length;
            if token == Token::End {
                return Ok(Self { tokens, taken: 0 });
            }
        }
    }

    /// The offset at which the command ends.
    pub fn end(&self) -> usize {
        self.tokens.last().map_or(0, |last| last.1)
    }

    /// That of the token taken last, which is the one to blame.
    pub fn offset(&self) -> usize {
        self.tokens.get(self.taken.saturating_sub(1)).map_or(self.end(), |token| token.1)
    }

    pub fn peek(&self, ahead: usize) -> Token<'t> {
        self.tokens.get(self.taken + ahead).map_or(Token::End, |token| token.0)
    }

    pub fn take(&mut self) -> Token<'t> {
        let token = self.peek(0);
        self.taken += usize::from(token != Token::End);
        token
    }

    /// Whether that token is this keyword or symbol.
    pub fn sees(&self, ahead: usize, word: &str) -> bool {
        matches!(self.peek(ahead), Token::Name(it) | Token::Symbol(it) if it == word)
    }

    pub fn eat(&mut self, word: &str) -> bool {
        let is_there = self.sees(0, word);
        self.taken += usize::from(is_there);
        is_there
    }

    pub fn expect(&mut self, word: &str) -> Try<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    pub fn name(&mut self) -> Try<&'t str> {
        let Token::Name(name) = self.peek(0) else { return Err(self.expected("a name")) };
        self.take();
        Ok(name)
    }

    /// The name of a type, without that of the model which it was imported from.
    pub fn type_name(&mut self) -> Try<&'t str> {
        let name = self.name()?;
        if self.eat("#") { self.name() } else { Ok(name) }
    }

    #[cold]
    pub fn expected(&mut self, what: &str) -> String {
        match self.take() {
            Token::Name(it) | Token::Number(it) | Token::Symbol(it) => {
                format!("expected {what}, found `{it}`")
            }
            Token::String(it) => format!("expected {what}, found `'{it}'`"),
            Token::End => format!("expected {what}, but the command ends"),
        }
    }
}

/// The offset after the spaces and comments at `at`.
pub fn skip_blanks(text: &str, mut at: usize, one_line: bool) -> Result<usize, Fault> {
    loop {
        let rest =
            text[at..].trim_start_matches(|c: char| c.is_whitespace() && !(one_line && c == '\n'));
        at = text.len() - rest.len();
        if rest.starts_with("--") || rest.starts_with("//") {
            at += rest.find('\n').unwrap_or(rest.len());
        } else if let Some(comment) = rest.strip_prefix("/*") {
            at += 4 + comment.find("*/").ok_or_else(|| "this comment never ends".into()).at(at)?;
        } else {
            return Ok(at);
        }
    }
}

/// The token that `rest` starts with, and its length.
fn token(rest: &str, one_line: bool) -> Try<(Token<'_>, usize)> {
    let (kind, length): (fn(_) -> _, _) = match rest.chars().next() {
        None | Some('\n') => return Ok((Token::End, 0)),
        Some('0'..='9') => (Token::Number, number_length(rest.as_bytes())),
        Some('\'' | '"') => {
            let end = closing_quote(rest.as_bytes(), one_line).ok_or("this string never ends")?;
            return Ok((Token::String(&rest[1..end]), end + 1));
        }
        Some(first) if starts_name(first) => {
            (Token::Name, short(&rest[..name_length(rest)])?.len())
        }
        _ if matches!(rest.get(..2), Some(":=" | "::" | ".." | "->" | "<>" | "<=" | ">=")) => {
            (Token::Symbol, 2)
        }
        Some(first) if first.is_ascii_punctuation() => (Token::Symbol, 1),
        Some(other) => return Err(format!("unexpected character `{}`", other.escape_debug())),
    };
    Ok((kind(&rest[..length]), length))
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || matches!(c, '_' | '$')
}

fn name_length(rest: &str) -> usize {
    rest.find(|c: char| !starts_name(c) && !c.is_ascii_digit()).unwrap_or(rest.len())
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && name_length(text) == text.len()
}

fn number_length(bytes: &[u8]) -> usize {
    let digits =
        |from: usize| from + bytes[from..].iter().take_while(|b| b.is_ascii_digit()).count();
    let mut end = digits(0);
    if let [b'.', b'0'..=b'9', ..] = bytes[end..] {
        end = digits(end + 1);
    }
    match bytes[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(end + 2),
        _ => end,
    }
}

fn closing_quote(bytes: &[u8], one_line: bool) -> Option<usize> {
    let mut at = 1;
    loop {
        match *bytes.get(at)? {
            b'\n' if one_line => return None,
            b'\\' => at += 2,
            byte if byte == bytes[0] => return Some(at),
            _ => at += 1,
        }
    }
}

/// The escapes are Java's, so two of them may spell the halves of one character.
pub fn unescape(mut rest: &str) -> Try<String> {
    if !rest.contains('\\') {
        return Ok(rest.into());
    }
    let mut units = Vec::new();
    while let Some((before, escape)) = rest.split_once('\\') {
        let (unit, length) = escaped_unit(escape).ok_or_else(|| {
            format!("`\\{}` starts no escape", escape.chars().next().unwrap_or(' ').escape_debug())
        })?;
        units.extend(before.encode_utf16().chain([unit]));
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    String::from_utf16(&units).map_err(|_| "an escape in this string is half a character".into())
}

fn escaped_unit(escape: &str) -> Option<(u16, usize)> {
    let byte = match *escape.as_bytes().first()? {
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'b' => 0x08,
        b'f' => 0x0C,
        same @ (b'\'' | b'"' | b'\\') => same,
        b'u' => {
            let digits = escape.get(1..5).filter(|digits| !digits.starts_with('+'))?;
            return Some((u16::from_str_radix(digits, 16).ok()?, 5));
        }
        first @ b'0'..=b'7' => {
            let most = if first <= b'3' { 3 } else { 2 };
            let length = escape.bytes().take(most).take_while(|b| matches!(b, b'0'..=b'7')).count();
            return Some((u16::from_str_radix(&escape[..length], 8).ok()?, length));
        }
        _ => return None,
    };
    Some((byte.into(), 1))
}
