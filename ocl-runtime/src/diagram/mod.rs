//! Class and object diagrams.
