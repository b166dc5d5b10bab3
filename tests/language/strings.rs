//! String.

#[test]
fn positions_count_characters_from_one() {
    rows!(STRICT "s.size()" for s: &str; "" => "0"; "żółw🐢" => "5";);
    for (before, after) in (0..20).flat_map(|before| (0..20).map(move |after| (before, after))) {
        let text = format!("{}ż{}", "a".repeat(before), "a".repeat(after));
        assert_eq!(
            ocl_runtime::ocl!(text; text.size()).defined(),
            Some((before + after + 1) as i128)
        );
    }
    rows!(STRICT "s.substring(i, j)" for s: &str, i: i128, j: i128;
        "żółw", 2, 3 => "'ół'"; "abc", 1, 3 => "'abc'"; "abc", 0, 1 => "invalid";
        "abc", 2, 1 => "invalid"; "abc", 3, 4 => "invalid"; "", 1, 1 => "invalid";
        "abc", (i128::MIN), (i128::MAX) => "invalid";);
    rows!(STRICT "s.at(i)" for s: &str, i: i64; "żó", 2 => "'ó'"; "a", 0 => "invalid"; "a", 2 => "invalid";);
    rows!(STRICT "s.characters()" for s: &str; "" => "Sequence{}"; "aż" => "Sequence{'a', 'ż'}";);
    rows!(STRICT "Sequence{s.indexOf(t), s.lastIndexOf(t)}" for s: &str, t: &str;
        "żanana", "an" => "Sequence{2, 4}"; "a", "b" => "Sequence{0, 0}"; "ab", "" => "Sequence{1, 3}";
        "", "a" => "Sequence{0, 0}";);
}

#[test]
fn building() {
    rows!(STRICT "s + t" for s: &str, t: &str; "a", "b" => "'ab'"; "", "" => "''";);
    rows!(STRICT "s.concat(t)" for s: &str, t: &str; "it'", "s\n" => r"'it\'s\n'";);
    rows!(STRICT "Sequence{s.toUpperCase(), s.toLowerCase(), s.trim()}" for s: &str;
        " Maß\t" => r"Sequence{' MASS\t', ' maß\t', 'Maß'}"; "  " => "Sequence{'  ', '  ', ''}";);
    rows!(STRICT "Sequence{s.substituteAll(t, u), s.substituteFirst(t, u)}" for s: &str, t: &str, u: &str;
        "a.a.", ".", "$1" => "Sequence{'a$1a$1', 'a$1a.'}"; "a", "b", "c" => "Sequence{'a', 'a'}";
        "a", "", "-" => "Sequence{'-a-', '-a'}";);
}

#[test]
fn comparing() {
    rows!(STRICT "Sequence{s < t, s <= t, s > t, s >= t}" for s: &str, t: &str;
        "ab", "b" => "Sequence{true, true, false, false}"; "a", "B" => "Sequence{false, false, true, true}";
        "", "" => "Sequence{false, true, false, true}";);
    rows!(STRICT "Sequence{s.startsWith(t), s.endsWith(t), s.equalsIgnoreCase(t)}" for s: &str, t: &str;
        "ab", "a" => "Sequence{true, false, false}"; "ab", "b" => "Sequence{false, true, false}";
        "Maß", "MASS" => "Sequence{false, false, true}"; "", "" => "Sequence{true, true, true}";);
}

#[test]
fn converting() {
    rows!(STRICT "s.toInteger()" for s: &str;
        "-12" => "-12"; "1.0" => "invalid"; " 1" => "invalid"; "" => "invalid";
        "170141183460469231731687303715884105728" => "invalid";);
    rows!(STRICT "s.toReal()" for s: &str;
        "1.5e2" => "150.0"; "3" => "3.0"; "NaN" => "invalid"; "inf" => "invalid"; "1e999" => "invalid";);
    rows!(STRICT "s.toBoolean()" for s: &str; "true" => "true"; "True" => "false"; "" => "false";);
    rows!(STRICT "s.toString() + n.toString() + x.toString() + b.toString" for s: &str, n: i64, x: f64, b: bool;
        "a", (-1), 2.0, true => "'a-12.0true'";);
}

#[test]
fn regular_expressions() {
    rows!(STRICT "s.matches('[a-c]+|x')" for s: &str; "abc" => "true"; "abx" => "false"; "" => "false";);
    rows!(STRICT "s.matches(p)" for s: &str, p: &str;
        "ab", "a|ab" => "true"; "a\n", "a" => "false"; "a", "(?x) a # comment" => "true";
        "a", "(" => "invalid"; "a", "a)|(b" => "invalid";);
    rows!(STRICT "Sequence{s.replaceAll(p, r), s.replaceFirst(p, r)}" for s: &str, p: &str, r: &str;
        "a1b2", "([a-z])([0-9])", "$2$1" => "Sequence{'1a2b', '1ab2'}";
        "aa", "(?<it>a)", r"\$${it}" => "Sequence{'$a$a', '$aa'}";
        "a", "b", "c" => "Sequence{'a', 'a'}"; "a", "a", "$1" => "invalid";
        "a", "a", "${missing}" => "invalid"; "a", "(b)?a", "<${1}>" => "Sequence{'<>', '<>'}";);
}
