//! Runs the real binary, as a user does.

mod compare;
mod design_file;
mod exposure;
mod field;
mod files;
mod generate;
mod help;
mod hub_file;
mod judge;
mod polygons;
mod prices;
mod solve;
mod survival;
mod workplace;
