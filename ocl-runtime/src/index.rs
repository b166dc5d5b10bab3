//! A scope that is built once, for many queries.

use alloc::boxed::Box;
use core::{any::TypeId, fmt, ops::Range};

use crate::{
    Options, Report,
    context::{State, evaluate_lasting},
    memory::{Erased, Lasting, Opened},
    meta,
    model::{Model, OclModel},
    outcome::Flow,
    scope::Scope,
    validate::{Rules, Validation},
    walk::{Root, SeenFrom, Walker},
};

/// The objects of a model, ready to be found by id and along opposite ends.
///
/// Without an index, each `ocl!` that follows a key walks its whole scope first. With
/// `scope = &index`, a step takes constant time.
///
/// ```
/// use ocl_runtime::{Index, prelude::*};
///
/// #[derive(OclModel)]
/// #[ocl(opposite(dogs: Set(Dog) = owner))]
/// struct Person { #[ocl(id)] id: u32, age: u8 }
///
/// #[derive(OclModel)]
/// #[invariant(adult_owner: owner.age >= 18)]
/// struct Dog { #[ocl(refs = Person)] owner_id: u32 }
///
/// let town = ([Person { id: 1, age: 9 }], [Dog { owner_id: 1 }]);
/// let index = Index::of(&town);
///
/// let owner: &Person = ocl!(self = &town.1[0], scope = &index; owner).defined().unwrap();
/// assert_eq!(ocl!(self = owner, scope = &index; dogs->size()).defined(), Some(1));
/// assert!(index.validate(&town.1[0]).is_err());
/// ```
///
/// The index borrows the model. It also keeps the cells and locks that hold objects open for
/// reading until it is dropped. It stays on the thread that made it.
pub struct Index<'model> {
    scope: Lasting<'model, State<'model>, Scope<'static>>,
    model: Box<dyn Root + 'model>,
    holds_guards: bool,
}

impl<'model> Index<'model> {
    /// Walks `model` once. Ids and links are resolved when a query first needs them.
    pub fn of<T: OclModel + ?Sized>(model: &'model T) -> Self {
        let (model, mut holds_guards) = (Model::<T>(model), false);
        let scope = evaluate_lasting::<'model, Scope<'static>>(|cx, _| {
            let root = cx.arena.keep(model);
            let scope = Scope::build(root, true, cx);
            holds_guards = cx.guards() > 1;
            scope
        });
        Self { scope, model: Box::new(model), holds_guards }
    }

    /// Checks `object` and all that it holds, within the whole model.
    ///
    /// Paths in the report start at `object`. An id is a duplicate if any other object of the model
    /// has it.
    ///
    /// # Errors
    ///
    /// A report of the invariants that are false or undefined.
    pub fn validate<T: OclModel + ?Sized>(&self, object: &T) -> Result<(), Report> {
        self.validate_with(object, Options::new())
    }

    /// As [`validate`](Self::validate), with other options.
    ///
    /// # Errors
    ///
    /// A report of the invariants that are false or undefined.
    pub fn validate_with<T: OclModel + ?Sized>(
        &self,
        object: &T,
        options: Options,
    ) -> Result<(), Report> {
        let start = Model::<T>(object);
        Validation { scope: &SeenFrom(self, start), start: &start, rules: Rules::NONE }.run(options)
    }
}

impl fmt::Debug for Index<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index").finish_non_exhaustive()
    }
}

impl Root for &Index<'_> {
    fn walk<'a>(&'a self, walker: &mut Walker<'a, '_>) -> Flow {
        self.model.walk(walker)
    }

    fn receivers<'a>(&'a self, addresses: &Range<usize>, f: &mut dyn FnMut(Erased<'a>)) {
        self.model.receivers(addresses, f);
    }

    fn may_hold(&self, class: &meta::Class) -> bool {
        self.model.may_hold(class)
    }

    fn context(&self, ty: TypeId) -> Option<Erased<'_>> {
        self.model.context(ty)
    }

    fn index(&self) -> Option<(Erased<'_>, &Opened)> {
        Some((Erased::new(self.scope.get(|scope| scope)), self.scope.opened()))
    }

    #[inline]
    fn holds_guards(&self) -> bool {
        self.holds_guards
    }
}
