//! A rewrite never changes a result, and what it promises to be linear or free of allocation is.

/// Evaluates each expression with and without rewriting, on many random shops. Each must come out
/// in at least two ways, or it would prove little.
macro_rules! agree {
    ($($ocl:literal),* $(,)?) => {$(
        crate::model::compare($ocl, |shop| {
            let rewritten = ocl_runtime::ocl!(self = shop; $ocl).to_string();
            (rewritten, ocl_runtime::__ocl_unrewritten!(self = shop; $ocl).to_string())
        });
    )*};
}

mod allocation;
mod differential;
mod explanations;
mod groups;
mod ids;
mod linear;
mod long;
mod model;
mod navigation;
mod parallel;
mod shapes;
mod tables;
