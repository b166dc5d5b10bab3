//! Prints a tree as OCL with every operator in parentheses, so that equal text means equal trees.

use crate::syntax::ast::*;

pub fn expr(e: &Expr) -> String {
    match &e.kind {
        ExprKind::Boolean(value) => value.to_string(),
        ExprKind::Integer(value) if *value < 0 => format!("({value})"),
        ExprKind::Integer(value) => value.to_string(),
        ExprKind::Real(digits) => digits.clone(),
        ExprKind::String(text) => quoted(text),
        ExprKind::Null => "null".into(),
        ExprKind::Invalid => "invalid".into(),
        ExprKind::Unlimited => "(*)".into(),
        ExprKind::Literal(literal) => format!("#{}", name(literal)),
        ExprKind::Path(path, None) => join(path, name, "::"),
        ExprKind::Path(path, Some(arguments)) => {
            format!("{}({})", join(path, name, "::"), join(arguments, expr, ", "))
        }
        ExprKind::Type(t) => format!("({})", ty(t)),
        ExprKind::Feature(f) => feature(f),
        ExprKind::Qualified(source, keys) => {
            format!("{}[{}]", expr(source), join(keys, expr, ", "))
        }
        ExprKind::AtPre(inner) => format!("({})@pre", expr(inner)),
        ExprKind::Sent { target, message, arguments } => {
            let arguments = join(arguments, |a| a.as_ref().map_or("?".into(), expr), ", ");
            format!("{}^{}({arguments})", expr(target), name(message))
        }
        ExprKind::Unary(UnaryOp::Not, operand) => format!("(not {})", expr(operand)),
        ExprKind::Unary(UnaryOp::Minus, operand) => format!("(-{})", expr(operand)),
        ExprKind::Binary(op, a, b) => format!("({} {} {})", expr(a), operator(*op), expr(b)),
        ExprKind::If { condition, then, otherwise } => {
            let otherwise = optional(" else ", otherwise.as_deref(), expr);
            format!("if {} then {}{otherwise} endif", expr(condition), expr(then))
        }
        ExprKind::Let(d, body) => format!("(let {} in {})", definition(d), expr(body)),
        ExprKind::Collection { kind, element, parts } => {
            let element = optional("", element.as_ref(), |t| format!("({})", ty(t)));
            format!("{kind:?}{element}{{{}}}", join(parts, part, ", "))
        }
        ExprKind::Tuple(parts) => format!("Tuple{{{}}}", join(parts, variable, ", ")),
    }
}

pub fn definition(d: &Definition) -> String {
    let parameters =
        optional("", d.parameters.as_ref(), |list| format!("({})", join(list, variable, ", ")));
    format!("{}{parameters}{} = {}", name(&d.name), annotation(d.ty.as_ref()), expr(&d.body))
}

pub fn ty(t: &Type) -> String {
    match &t.kind {
        TypeKind::Named(path) => join(path, name, "::"),
        TypeKind::Collection(kind, element) => format!("{kind:?}({})", ty(element)),
        TypeKind::Tuple(parts) => {
            format!("Tuple({})", join(parts, |(n, t)| format!("{} : {}", name(n), ty(t)), ", "))
        }
    }
}

pub fn variable(v: &Variable) -> String {
    let value = optional(" = ", v.value.as_ref(), expr);
    format!("{}{}{value}", name(&v.name), annotation(v.ty.as_ref()))
}

pub fn annotation(t: Option<&Type>) -> String {
    optional(" : ", t, ty)
}

pub fn name(name: &Name) -> String {
    let text = &name.text;
    let is_plain = text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || c == '_')
        && !matches!(text.as_str(), "if" | "in" | "let" | "null" | "true");
    if is_plain { text.clone() } else { format!("_{}", quoted(text)) }
}

pub fn join<T>(items: &[T], print: impl Fn(&T) -> String, separator: &str) -> String {
    items.iter().map(print).collect::<Vec<_>>().join(separator)
}

pub fn optional<T>(prefix: &str, item: Option<&T>, print: impl Fn(&T) -> String) -> String {
    item.map(|item| format!("{prefix}{}", print(item))).unwrap_or_default()
}

fn feature(f: &Feature) -> String {
    let source = optional("", f.source.as_ref(), |(source, access)| {
        let selector = match access {
            Access::Dot => ".",
            Access::SafeDot => "?.",
            Access::Arrow => "->",
            Access::SafeArrow => "?->",
            Access::Key => "<=>",
        };
        expr(source) + selector
    });
    let at_pre = if f.at_pre.is_some() { "@pre" } else { "" };
    format!("{source}{}{at_pre}{}", name(&f.name), optional("", f.call.as_ref(), call))
}

fn call(c: &Call) -> String {
    let mut declared = Vec::new();
    declared.extend((!c.variables.is_empty()).then(|| join(&c.variables, variable, ", ")));
    declared.extend(c.accumulator.as_deref().map(variable));
    let bar = if declared.is_empty() { "" } else { " | " };
    format!("({}{bar}{})", declared.join("; "), join(&c.arguments, expr, ", "))
}

fn part(part: &Part) -> String {
    match part {
        Part::Item(item) => expr(item),
        Part::Range(first, last) => format!("{}..{}", expr(first), expr(last)),
    }
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\\', r"\\").replace('\'', r"\'"))
}

fn operator(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Multiply => "*",
        BinaryOp::Divide => "/",
        BinaryOp::Div => "div",
        BinaryOp::Mod => "mod",
        BinaryOp::Add => "+",
        BinaryOp::Subtract => "-",
        BinaryOp::Less => "<",
        BinaryOp::Greater => ">",
        BinaryOp::LessOrEqual => "<=",
        BinaryOp::GreaterOrEqual => ">=",
        BinaryOp::Equal => "=",
        BinaryOp::NotEqual => "<>",
        BinaryOp::StrictEqual => "==",
        BinaryOp::And => "and",
        BinaryOp::Or => "or",
        BinaryOp::Xor => "xor",
        BinaryOp::Implies => "implies",
    }
}
