//! The escape sequences of OCL strings.

/// Reads the escape whose backslash precedes `rest`, giving its character and its length in `rest`.
pub fn unescape(rest: &str) -> Result<(char, usize), String> {
    let simple = |c| Ok((c, 1));
    match rest.chars().next() {
        Some('b') => simple('\u{8}'),
        Some('t') => simple('\t'),
        Some('n') => simple('\n'),
        Some('f') => simple('\u{c}'),
        Some('r') => simple('\r'),
        Some(c @ ('"' | '\'' | '\\')) => simple(c),
        Some('x') => match hex(&rest[1..], 2).and_then(char::from_u32) {
            Some(c) => Ok((c, 3)),
            None => Err(r"`\x` takes two hexadecimal digits, as in `\x41`".to_owned()),
        },
        Some('u') => unicode(rest),
        Some(first @ '0'..='7') => Ok(octal(rest, if first <= '3' { 3 } else { 2 })),
        Some(c) if !c.is_control() => Err(format!(
            r"`\{c}` is not an escape; for a backslash followed by `{c}`, write `\\{c}`"
        )),
        _ => Err(r"a backslash starts an escape; for the backslash itself, write `\\`".to_owned()),
    }
}

fn hex(text: &str, count: usize) -> Option<u32> {
    text.get(..count)?.chars().try_fold(0, |code, c| Some(code * 16 + c.to_digit(16)?))
}

fn octal(text: &str, most: usize) -> (char, usize) {
    let digits = text.bytes().take(most).take_while(|digit| matches!(digit, b'0'..=b'7'));
    let (code, length) = digits.fold((0, 0), |(code, n), digit| (code * 8 + (digit - b'0'), n + 1));
    (char::from(code), length)
}

fn unicode(rest: &str) -> Result<(char, usize), String> {
    let code = hex(&rest[1..], 4).ok_or(r"`\u` takes four hexadecimal digits, as in `\u00e9`")?;
    if let Some(c) = char::from_u32(code) {
        return Ok((c, 5));
    }
    let low = rest[5..].strip_prefix(r"\u").and_then(|digits| hex(digits, 4));
    let pair = match (code, low) {
        (0xD800..=0xDBFF, Some(low @ 0xDC00..=0xDFFF)) => {
            char::from_u32(0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00))
        }
        _ => None,
    };
    pair.map(|c| (c, 11)).ok_or_else(|| {
        format!(r"`\u{code:04X}` is half of a surrogate pair; write both, as in `\uD83D\uDE00`")
    })
}
