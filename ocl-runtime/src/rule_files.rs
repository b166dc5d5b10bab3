//! What the code that is generated from rule files calls.
