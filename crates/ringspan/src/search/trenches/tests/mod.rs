mod brute_force;
mod operators;
mod pairs;
mod properties;
