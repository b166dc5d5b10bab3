use ocl_runtime::ocl_model;

ocl_model!(mod usage);
ocl_model!(mod format = "mistakes.ocl");
ocl_model!(mod syntax = "syntax.use");
ocl_model!(mod name = "name.use");
ocl_model!(mod circle = "circle.use");
ocl_model!(mod roles = "roles.use");
ocl_model!(mod types = "types.use");
ocl_model!(mod cut = "cut.ecore");
ocl_model!(mod far = "far.ecore");
ocl_model!(mod annotated = "annotated.ecore");

fn main() {}
