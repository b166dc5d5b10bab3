//! Rust code is lent its arguments, and cannot keep them.
#![forbid(unsafe_code)]

use ocl_runtime::prelude::*;

fn remember(_: &'static str) -> bool {
    true
}

#[derive(OclModel)]
struct Memo<'t> {
    #[ocl(skip)]
    text: std::cell::Cell<&'t str>,
}

impl<'t> Memo<'t> {
    fn set(&self, text: &'t str) -> bool {
        self.text.set(text);
        true
    }
}

fn for_ever(name: &String) {
    let _ = ocl!(name; self::remember(name.toUpperCase()));
}

fn in_the_model(memo: &Memo<'_>) {
    let _ = ocl!(memo; memo.set("a".concat("b")));
}

fn main() {}
