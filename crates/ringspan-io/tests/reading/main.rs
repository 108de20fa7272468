//! Reads files as people save them, and files that no one should.

mod cases;
mod ducts;
mod fuzz;
mod layers;
mod limits;
mod matrices;
mod memory;
mod parsers;
mod seeds;
mod support;
mod tables;
mod workbooks;
