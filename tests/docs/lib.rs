//! Compiles and runs every Rust block of the README and of the pages under docs/.
