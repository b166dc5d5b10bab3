//! Running a class's generated code for an object whose class is known only at run time.

use core::any;

use super::{Class, ClassVisitor, class::each_class, holds};
use crate::{
    data::{Any, Key, Obj, Reflect},
    eval::{Cx, Flow, Message, Res, Stop},
    meta,
};

/// What `Reflect::run` can ask of a class.
pub enum Task<'a, 't> {
    Field(usize),
    Define(u64, &'t [Res<Any<'a>>]),
    Invariant(usize),
    Message(usize, &'t mut Message<'a>),
}

impl<C: Class<Data = C>> Reflect for C {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn class(&self) -> &'static meta::Class {
        C::class_of(self)
    }

    #[inline]
    fn view<'a>(&'a self, cx: Cx<'a>, class: &meta::Class) -> Option<&'a dyn any::Any> {
        struct View<'a, 'c>(&'c meta::Class, Option<&'a dyn any::Any>);

        impl<'a> ClassVisitor<'a> for View<'a, '_> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn visit<C: Class + 'a>(&mut self, this: Obj<'a, C>) -> Flow {
                if C::CLASS != self.0 {
                    return Ok(());
                }
                self.1 = this.data.and_then(C::upcast);
                Err(Stop::Done)
            }
        }

        let mut view = View(class, None);
        let _ = each_class(Obj::at(self, cx), &mut view);
        view.1
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn id<'a>(&'a self, cx: Cx<'a>) -> Option<Key<'a>> {
        struct Id<'a>(Option<Key<'a>>);

        impl<'a> ClassVisitor<'a> for Id<'a> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn visit<C: Class + 'a>(&mut self, this: Obj<'a, C>) -> Flow {
                if let Some(value) = this.data.and_then(|data| C::own_id(data, this.cx())) {
                    self.0 = Some(Key { class: C::CLASS, value });
                }
                Ok(())
            }
        }

        let mut id = Id(None);
        let _ = each_class(Obj::at(self, cx), &mut id);
        id.0
    }

    fn run<'a>(
        &'a self,
        cx: Cx<'a>,
        class: &meta::Class,
        task: Task<'a, '_>,
    ) -> Option<Res<Any<'a>>> {
        struct Run<'a, 'c, 't>(&'c meta::Class, Task<'a, 't>, Option<Res<Any<'a>>>);

        impl<'a> ClassVisitor<'a> for Run<'a, '_, '_> {
            fn visit<C: Class + 'a>(&mut self, this: Obj<'a, C>) -> Flow {
                if C::CLASS != self.0 {
                    return Ok(());
                }
                self.2 = match &mut self.1 {
                    Task::Field(index) => C::field(this, *index),
                    Task::Define(name, arguments) => C::define(this, *name, arguments),
                    Task::Invariant(index) => {
                        Some(C::invariants::<true>(this, Some(*index)).map(Any::Boolean))
                    }
                    Task::Message(index, message) => {
                        C::message(this, *index, message);
                        None
                    }
                };
                // A class that is inherited twice is embedded twice, and each copy must hold.
                let holds = matches!(
                    (&self.1, &self.2),
                    (Task::Invariant(_), Some(Ok(Any::Boolean(true))))
                );
                if holds { Ok(()) } else { Err(Stop::Done) }
            }
        }

        let mut run = Run(class, task, None);
        let _ = each_class(Obj::at(self, cx), &mut run);
        run.2
    }

    #[inline]
    fn holds<'a>(&'a self, cx: Cx<'a>) -> bool {
        holds(Obj::at(self, cx))
    }
}
