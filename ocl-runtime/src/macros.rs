//! The macros, with their documentation. It is here, where its examples can run.

#[doc(hidden)]
pub use ocl_runtime_macros::__ocl_unrewritten;
/// Puts a struct or enum in the model, and declares its invariants and definitions.
///
/// ```
/// use ocl_runtime::prelude::*;
///
/// #[derive(OclModel)]
/// #[ocl(opposite(dogs: Set(Dog) = owner))]
/// #[def(adult: Boolean = age >= 18)]
/// #[invariant(old_enough: dogs->notEmpty() implies adult, message = "{name} is only {age}")]
/// struct Person { #[ocl(id)] id: u32, name: String, age: u8 }
///
/// #[derive(OclModel)]
/// struct Dog { #[ocl(refs = Person, role = owner)] owner_id: u32 }
///
/// let town = (vec![Person { id: 1, name: "Ann".into(), age: 9 }], vec![Dog { owner_id: 1 }]);
/// assert_eq!(town.validate().unwrap_err().violations()[0].message(), Some("Ann is only 9"));
/// ```
///
/// OCL is written as tokens, with double quotes around strings, or as one string literal.
///
/// | After the derive | Means |
/// |---|---|
/// | `#[invariant(name: body, options…)]` | Must be true of every object. Name and options may be left out. It may also stand on the field that it is about. |
/// | `#[def(name: Type = body)]`, `#[def(name(p: Type): Type = body)]` | A derived property or an operation; it may be recursive, and overloaded by its parameters |
/// | `#[ocl(value)]` | Objects with equal fields are equal |
/// | `#[ocl(abstract)]` | Every object must be of a subclass |
/// | `#[ocl(transparent)]` | A newtype is what it wraps |
/// | `#[ocl(subclasses_of = Base)]` | An enum holds a `Base` of any of its variants' classes; add `secondary` to a second such enum |
/// | `#[ocl(opposite(name: Type = role))]` | The objects whose `role` leads here; `, multiplicity = 1..=4` after the role bounds their number |
/// | `#[ocl(association(Link: near -> far))]` | `link` and `link[far]` are the objects of an association class |
/// | `#[ocl(root)]` | `#[contract]` validates the whole model under it |
/// | `#[ocl(scalar)]`, `#[ocl(collection)]` | The type implements [`Scalar`](crate::Scalar) or [`Collection`](crate::Collection) |
/// | `#[ocl(context(name: Type))]` | Rules read `name`, which [`given`](crate::Validate::given) supplies |
/// | `#[ocl(remote = vendor::Type)]` | Describes another crate's type; see [`Remote`](crate::Remote) |
/// | `#[ocl(rename = "…")]`, `#[ocl(dialect = "1.3")]` | Another name; another dialect |
/// | `#[ocl(crate = path)]` | Where a facade re-exports this crate |
///
/// | Option of an invariant | Means |
/// |---|---|
/// | `message = "…"` | For people. `{…}` in a literal is OCL; a constant is taken as it is. |
/// | `code = "…"` | For programs; it may be a constant |
/// | `severity = warning` | It fails nothing, and is listed [on request](crate::Options::with_warnings) |
/// | `at = field`, `at = (a, b)` | The [fields](crate::Violation::fields) that a violation names |
///
/// | On a field, in `#[ocl(…)]` | Means |
/// |---|---|
/// | `id` | Identifies the object; it must be unique |
/// | `refs = Class, role = name` | Holds the id of a `Class`, to which `name` leads |
/// | `opposite = role` | With `refs`: `role` of the other class stores the same links |
/// | `composite` | Leads to parts, each of which has one container and does not contain itself |
/// | `extends` | The class inherits from the field's class. An `Option` may be `None` if another superclass holds it. |
/// | `set`, `bag`, `ordered_set` | Another kind of collection |
/// | `multiplicity = 1..=4`, `multiplicity = [1..3, 5]` | Bounds on the size |
/// | `state` | A state machine for `oclInState` |
/// | `constant` | No method under `#[contract]` may change it |
/// | `sensitive` | Never appears in a report |
/// | `opaque` | A foreign type, compared with its own `PartialEq` and `PartialOrd` |
/// | `with = Type` | Holds values that `Type` describes with `remote` |
/// | `getter = method` | With `remote`, the method or function that gives a private field |
/// | `rename = "…"`, `skip` | Another name; not in the model |
pub use ocl_runtime_macros::OclModel;
/// States that a method sends certain messages: that it calls methods marked `#[ocl(message)]`.
///
/// ```
/// use ocl_runtime::prelude::*;
///
/// #[derive(OclModel)]
/// struct Customer { letters: u32 }
///
/// #[contract]
/// impl Customer {
///     #[ocl(message)]
///     fn notify(&mut self) { self.letters += 1 }
/// }
///
/// #[derive(OclModel)]
/// struct Card { valid: bool, customer: Customer }
///
/// impl Card {
///     #[called(if valid@pre then customer.notify() endif)]
///     fn cancel(&mut self) {
///         if std::mem::take(&mut self.valid) { self.customer.notify() }
///     }
/// }
///
/// Card { valid: true, customer: Customer { letters: 0 } }.cancel();
/// ```
pub use ocl_runtime_macros::called;
/// On an `impl`, checks invariants and constants after its methods. On a trait, makes the clauses
/// of its methods bind every implementor, whose `impl` then needs `#[contract]` too.
///
/// The receiver's invariants are checked after each `pub` method that takes `&mut self`, and the
/// result's after each that returns `Self`, bare or in a `Result` or `Option`.
/// `#[ocl(no_invariants)]` on a method opts out.
///
/// ```should_panic
/// use ocl_runtime::prelude::*;
///
/// #[derive(OclModel)]
/// #[invariant(covered: balance >= 0)]
/// struct Account { balance: i64 }
///
/// #[contract]
/// impl Account {
///     pub fn withdraw(&mut self, amount: i64) { self.balance -= amount }
/// }
///
/// Account { balance: 5 }.withdraw(6); // panics: Account::covered is false
/// ```
///
/// | Argument | Means |
/// |---|---|
/// | `on_violation = error` | A function that returns `Result` returns a [`ContractViolation`](crate::ContractViolation) instead of panicking |
/// | `debug` | Checks run in debug builds only |
/// | `file = "rules.ocl"` | Adds the file's clauses for this class |
/// | `dialect = "1.3"` | Another dialect |
/// | `crate = path` | Where a facade re-exports this crate |
///
/// `#[action(on condition do messages)]` after it states that a method which makes the condition
/// true sends the messages. `--cfg ocl_unchecked` removes all checks; they are still type-checked.
pub use ocl_runtime_macros::contract;
/// Evaluates an OCL expression to a [`Value`](crate::Value).
///
/// Before a `;` go the bindings, which are borrowed: `self`, variables, the `scope` for
/// `allInstances` and keys, the `dialect`, and the `crate` of a facade. The scope is `self`, or
/// without it all that is bound.
///
/// ```
/// use ocl_runtime::prelude::*;
///
/// #[derive(OclModel)]
/// struct Item { name: String, price: u32 }
///
/// let items = vec![Item { name: "pen".into(), price: 3 }, Item { name: "ink".into(), price: 12 }];
/// let limit = 10;
///
/// assert_eq!(ocl!(items; items.price->sum()).defined(), Some(15));
/// assert_eq!(ocl!(self = &items[0], limit; price < limit).truth(), Truth::True);
/// assert_eq!(ocl!(items, limit; "items->any(price > limit).name + '!'").to_string(), "'ink!'");
/// ```
pub use ocl_runtime_macros::ocl;
/// Imports a class model from a USE or Ecore file, relative to the crate's `Cargo.toml`.
///
/// It declares a module with a struct for each class, and a struct `Model` that holds all objects.
/// After the path may go `rules = "file.ocl"`, `dialect = "2.4"` and, for a facade, `crate = path`.
/// Editing one of the files rebuilds the crate.
///
/// ```
/// use ocl_runtime::{ocl_model, prelude::*};
///
/// // class Room attributes beds : Integer guests : Integer constraints inv fits: guests <= beds end
/// ocl_model!(mod house = "src/house.use");
///
/// let state = house::Model::from_soil("!create attic : Room\n!attic.beds := 1\n!attic.guests := 2")?;
/// assert_eq!(state.validate().unwrap_err().violations()[0].constraint(), "Room::fits");
/// # Ok::<(), ocl_runtime::import::LoadError>(())
/// ```
#[cfg(feature = "import")]
pub use ocl_runtime_macros::ocl_model;
/// Reads a Complete OCL file, relative to the crate's `Cargo.toml`, and declares a type whose
/// `validate`, `validate_with` and `is_valid` check its invariants along with the types' own.
///
/// Class names resolve where the macro stands. Editing the file rebuilds the crate. After the path
/// may go `dialect = "1.3"` and, for a facade, `crate = path`.
///
/// ```
/// use ocl_runtime::prelude::*;
///
/// #[derive(OclModel)]
/// struct Room { beds: u8, guests: u8 }
///
/// // context Room inv fits: guests <= beds
/// ocl_rules!(pub HouseRules = "src/house.ocl");
///
/// let report = HouseRules::validate(&Room { beds: 1, guests: 2 }).unwrap_err();
/// assert_eq!(report.violations()[0].constraint(), "Room::fits");
/// ```
pub use ocl_runtime_macros::ocl_rules;
/// A postcondition: `#[post(name: body)]` on a function or method.
///
/// `result` is what it returns, or for a `Result` the `Ok` value; after an `Err` nothing is checked.
/// `p@pre` is the value at entry. A violation panics at the caller's line, and rolls nothing back.
/// It takes the options of [`macro@pre`].
///
/// ```
/// use ocl_runtime::prelude::*;
///
/// #[post(longer: list->size() = list@pre->size() + 1)]
/// #[post(result = list->size())]
/// fn push(list: &mut Vec<u8>, item: u8) -> usize {
///     list.push(item);
///     list.len()
/// }
///
/// assert_eq!(push(&mut vec![1], 2), 2);
/// ```
pub use ocl_runtime_macros::post;
/// A precondition: `#[pre(name: body)]` on a function or method.
///
/// A violation panics at the caller's line, before the body runs. After the body may go
/// `message = "…"` and `code = "…"`, as for an invariant, and a facade's `crate = path`.
///
/// ```should_panic
/// use ocl_runtime::prelude::*;
///
/// #[pre(sorted: low <= high)]
/// fn width(low: u32, high: u32) -> u32 { high - low }
///
/// width(2, 1); // panics: width::sorted is false
/// ```
pub use ocl_runtime_macros::pre;
