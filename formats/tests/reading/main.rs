//! Files as people save them, files that are wrong, and files that are too large.

mod cases;
mod cim;
mod fuzz;
mod kept;
mod profiles;
mod statement;
mod support;
mod tables;
