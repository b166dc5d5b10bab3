//! The statements after a `!`, which are executed as they are parsed.

use alloc::{format, vec, vec::Vec};

use super::{links::Participant, state::State};
use crate::import::{
    conform::{Typing, conform, mismatch},
    datum::Datum,
    error::{Try, unknown},
    expression::{Declared, Evaluator, Token, Tokens, World},
    limits::deeper,
    lookup::about,
    schema::{Sort, Storage, Type},
};

pub const KEYWORDS: &[&str] =
    &["assign", "create", "delete", "destroy", "for", "insert", "let", "new", "set"];

pub fn execute(state: &mut State, tokens: &mut Tokens<'_>) -> Try<()> {
    Statements { state, tokens, depth: 0 }.until(Token::End)
}

struct Statements<'s, 't> {
    state: &'s mut State,
    tokens: &'s mut Tokens<'t>,
    /// Of loops, and of `new` among the participants of a link.
    depth: usize,
}

impl<'t> Statements<'_, 't> {
    /// Runs the statements before `end`.
    fn until(&mut self, end: Token<'_>) -> Try<()> {
        loop {
            while self.tokens.eat(";") {}
            if self.tokens.peek(0) == end {
                return Ok(());
            }
            self.statement()?;
            // USE's older statements may follow one another without a `;`.
            match self.tokens.peek(0) {
                next if next == end => {}
                Token::Symbol(";") => {}
                Token::Name(word) if KEYWORDS.contains(&word) => {}
                _ if end == Token::End => {
                    return Err(self.tokens.expected("`;` or the end of the command"));
                }
                _ => return Err(self.tokens.expected("`;` or `end`")),
            }
        }
    }

    fn statement(&mut self) -> Try<()> {
        let word = match (self.tokens.peek(0), self.tokens.peek(1)) {
            (Token::Name(word), next) if next != Token::Symbol(".") => word,
            _ => return self.set(),
        };
        self.tokens.take();
        self.state.offset = self.tokens.offset();
        if self.tokens.eat(":=") {
            let value = self.value(Type::Any)?;
            self.state.bind(word, value);
            return Ok(());
        }
        match word {
            "create" => self.create(),
            "new" => self.new_object().map(drop),
            "assign" => self.assign(),
            "let" => self.declare(),
            "set" => self.set(),
            "insert" => {
                let (association, participants) = self.link("into")?;
                self.state.insert(association, participants, None).map(drop)
            }
            "delete" => {
                let (association, participants) = self.link("from")?;
                self.state.delete(association, participants)
            }
            "destroy" => self.destroy(),
            "for" => self.repeat(),
            "openter" | "opexit" | "execute" => {
                Err(format!("`{word}` is not supported: operations are not run"))
            }
            "while" | "if" | "begin" | "declare" => {
                Err(format!("`{word}` is not supported; have USE `write` the state"))
            }
            _ => Err(unknown("there is no statement", word, KEYWORDS.iter().copied())),
        }
    }

    fn expression(&mut self, wanted: Type) -> Try<Datum> {
        Evaluator::new(self.state, self.tokens, wanted).expression()
    }

    /// An expression or a new object.
    fn value(&mut self, wanted: Type) -> Try<Datum> {
        if !matches!(self.tokens.peek(1), Token::Name(_)) || !self.tokens.eat("new") {
            return self.expression(wanted);
        }
        self.depth = deeper(self.depth)?;
        let object = self.new_object()?;
        self.depth -= 1;
        Ok(object)
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Try<T>) -> Try<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.tokens.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn class(&mut self) -> Try<usize> {
        self.state.schema().class_named(self.tokens.type_name()?)
    }

    fn create(&mut self) -> Try<()> {
        let names = self.list(|it| it.tokens.name())?;
        self.tokens.expect(":")?;
        let class = self.class()?;
        names.into_iter().try_for_each(|name| self.instantiate(class, Some(name)).map(drop))
    }

    fn new_object(&mut self) -> Try<Datum> {
        let (class, mut name) = (self.class()?, None);
        if self.tokens.eat("(") && !self.tokens.eat(")") {
            name = match self.expression(Type::String)? {
                Datum::String(name) => Some(name),
                Datum::Null => None,
                other => return Err(mismatch(self.state.schema(), "a name as a String", &other)),
            };
            self.tokens.expect(")")?;
        }
        self.instantiate(class, name.as_deref())
    }

    fn instantiate(&mut self, class: usize, name: Option<&str>) -> Try<Datum> {
        let declared = &self.state.schema().classes[class];
        declared.check_instantiable()?;
        match (declared.sort, self.tokens.eat("between")) {
            (Sort::Link(association), true) => {
                let participants = self.participants()?;
                self.state.insert(association, participants, Some((class, name)))
            }
            (Sort::Link(_), false) => {
                Err(format!("`{}` is an association class, and needs `between`", declared.name))
            }
            (_, true) => Err(format!("`{}` is not an association class", declared.name)),
            (_, false) => {
                let id = self.state.name(class, name)?;
                self.state.create(class, id.clone());
                Ok(Datum::Object(id))
            }
        }
    }

    fn assign(&mut self) -> Try<()> {
        let variables = self.list(|it| it.tokens.name())?;
        self.tokens.expect(":=")?;
        self.tokens.expect("create")?;
        let class = self.class()?;
        for variable in variables {
            let object = self.instantiate(class, None)?;
            self.state.bind(variable, object);
        }
        Ok(())
    }

    fn declare(&mut self) -> Try<()> {
        let variable = self.tokens.name()?;
        let declared = match self.tokens.eat(":") {
            true => Declared::parse(self.state.schema(), self.tokens, 0)?,
            false => Declared::Plain(Type::Any),
        };
        self.tokens.expect("=")?;
        let value = self.expression(declared.leaf())?;
        let value = declared.admit(self.state, value)?;
        self.state.bind(variable, value);
        Ok(())
    }

    /// The body is parsed again for each element, and each time its bytes count as steps.
    fn repeat(&mut self) -> Try<()> {
        let variable = self.tokens.name()?;
        self.tokens.expect("in")?;
        let elements = match self.expression(Type::Any)? {
            Datum::Collection(_, elements) => elements,
            other => return Err(mismatch(self.state.schema(), "a collection", &other)),
        };
        self.tokens.expect("do")?;
        self.depth = deeper(self.depth)?;
        let (body, start) = (self.tokens.taken, self.tokens.offset());
        self.skip_body()?;
        let (after, bytes) = (self.tokens.taken, self.tokens.offset() - start);
        let outer = self.state.unbind(variable);
        for element in elements {
            self.tokens.taken = body;
            self.state.budget().spend(bytes)?;
            self.state.bind(variable, element);
            self.until(Token::Name("end"))?;
        }
        self.state.unbind(variable);
        if let Some(value) = outer {
            self.state.bind(variable, value);
        }
        self.tokens.taken = after;
        self.depth -= 1;
        Ok(())
    }

    /// Takes the body of a loop, and its `end`.
    fn skip_body(&mut self) -> Try<()> {
        let mut open = 1;
        while open > 0 {
            match self.tokens.take() {
                Token::Name("do") => open += 1,
                Token::Name("end") => open -= 1,
                Token::End => return Err(self.tokens.expected("`end`")),
                _ => {}
            }
        }
        Ok(())
    }

    fn set(&mut self) -> Try<()> {
        let (schema, owner) = (self.state.schema(), self.expression(Type::Any)?);
        self.state.offset = self.tokens.offset();
        if !self.tokens.eat(".") {
            return Err(self.tokens.expected("an assignment, as in `a.b := 1`"));
        }
        let name = self.tokens.name()?;
        self.tokens.expect(":=")?;
        let owner = self.state.number_of(&owner)?;
        let class = self.state.class(owner);
        let (slot, class) =
            (schema.slot_named(class, name, "attribute")?, schema.classes[class].name);
        let refusal = match slot.feature.storage {
            Storage::Attribute => {
                let value = self.value(slot.feature.ty)?;
                let value =
                    conform(self.state, value, slot.feature.ty).map_err(about(class, name))?;
                if !(slot.feature.required && matches!(value, Datum::Null)) {
                    self.state.entries[owner].draft.set(slot, value);
                    return Ok(());
                }
                "cannot be null"
            }
            Storage::Derived => "is derived, and cannot be set",
            Storage::End(_) | Storage::Opposite(_) => "is an end of an association; use `insert`",
        };
        Err(format!("`{class}.{name}` {refusal}"))
    }

    fn destroy(&mut self) -> Try<()> {
        // All are found first, as one may be a link that another takes along.
        let mut doomed = Vec::new();
        for value in self.list(|it| it.expression(Type::Any))? {
            let objects = match value {
                Datum::Collection(_, elements) => elements.into_vec(),
                single => vec![single],
            };
            for object in &objects {
                doomed.push(self.state.number_of(object)?);
            }
        }
        self.state.destroy(doomed);
        Ok(())
    }

    fn link(&mut self, preposition: &str) -> Try<(usize, Vec<Participant>)> {
        let participants = self.participants()?;
        self.tokens.expect(preposition)?;
        let (name, all) = (self.tokens.type_name()?, self.state.schema().associations);
        match all.iter().position(|association| association.name == name) {
            Some(association) => Ok((association, participants)),
            None => Err(unknown("there is no association", name, all.iter().map(|it| it.name))),
        }
    }

    fn participants(&mut self) -> Try<Vec<Participant>> {
        self.tokens.expect("(")?;
        let participants = self.list(Self::participant)?;
        self.tokens.expect(")")?;
        Ok(participants)
    }

    /// Its qualifiers follow it, with a comma between or without.
    fn participant(&mut self) -> Try<Participant> {
        let object = self.value(Type::Any)?;
        let (object, mut qualifiers) = (self.state.number_of(&object)?, Vec::new());
        if self.tokens.sees(1, "{") {
            self.tokens.eat(",");
        }
        if self.tokens.eat("{") && !self.tokens.eat("}") {
            qualifiers = self.list(|it| it.value(Type::Any))?;
            self.tokens.expect("}")?;
        }
        Ok(Participant { object, qualifiers })
    }
}
