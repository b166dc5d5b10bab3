//! CEL, with the program compiled and the data converted beforehand.

use cel::{Context, Program, Value};

use crate::Contest;

impl<T: serde::Serialize + 'static> Contest<T> {
    /// The rule calls the data `it`.
    pub(crate) fn with_cel(self, rule: &str) -> Self {
        let program = Program::compile(rule).expect("valid CEL");
        let bind = |data: &T| {
            let mut context = Context::default();
            context.add_variable("it", data).expect("data that CEL can read");
            context
        };
        assert_eq!(
            program.execute(&bind(&self.bad)),
            Ok(Value::Bool(false)),
            "cel accepts bad data"
        );
        let good = bind(&self.good.borrow());
        self.add("cel", move || program.execute(&good) == Ok(Value::Bool(true)))
    }
}
