//! What a search for paths minimises: cable, plus digging wherever no cable lies yet.

use super::usage::Usage;
use crate::graph::landmarks::Guide;
use crate::graph::shortest::{Arc, OutArc, Vertex};
use crate::model::Length;
use crate::model::price::Rate;

/// How one step of a search distorts the price of digging. It is judged at the true prices.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bias {
    /// Below 1, a first cable opens a trench that pays only if others follow.
    pub digging: f32,
    /// Each edge's digging is raised by up to this fraction, as `seed` decides.
    pub noise: f32,
    pub seed: u32,
    /// An edge to keep out of, and what it is charged on top.
    pub banned: Option<(Arc, f32)>,
}

impl Bias {
    pub const NONE: Self = Self { digging: 1.0, noise: 0.0, seed: 0, banned: None };

    /// What digging the edge of `arc` seems to cost, if it costs `toll`.
    #[inline]
    pub fn toll(&self, arc: Arc, toll: f32) -> f32 {
        let hash = ((arc / 2) ^ self.seed).wrapping_mul(0x9E37_79B9);
        let uniform = ((hash ^ hash >> 15).wrapping_mul(0x85EB_CA6B) >> 16) as f32 / 65536.0;
        let ban = self.banned.filter(|ban| ban.0 / 2 == arc / 2).map_or(0.0, |ban| ban.1);
        toll * self.digging * (1.0 + self.noise * uniform) + ban
    }
}

/// Marginal costs. A weight is a [`Length`]: that of plain cable which costs the same.
#[derive(Clone, Copy)]
pub(super) struct Weights<'a> {
    pub usage: &'a Usage,
    pub rate: Rate,
    pub bias: Bias,
}

impl Weights<'_> {
    /// Never zero, so that a path can be traced back from distances alone.
    #[inline]
    pub fn of(&self, arc: Arc, length: Length) -> Length {
        self.beside(0, arc, length)
    }

    /// The weight if so many of the edge's cables were lifted.
    #[inline]
    pub fn beside(&self, lifted: u32, arc: Arc, length: Length) -> Length {
        let trench = self.usage.at(arc);
        let toll = if trench.cables <= lifted { self.bias.toll(arc, trench.toll) } else { 0.0 };
        Length((length.0 as f64 * self.rate.0 + f64::from(toll)) as i64 + 1)
    }
}

/// A [`Guide`] made of two functions.
pub(super) struct Towards<W, E> {
    pub vertex: Vertex,
    pub weight: W,
    pub estimate: E,
}

impl<W: Fn(&OutArc) -> Length, E: Fn(Vertex) -> Length> Guide for Towards<W, E> {
    #[inline]
    fn vertex(&self) -> Vertex {
        self.vertex
    }

    #[inline]
    fn weight(&self, step: &OutArc) -> Length {
        (self.weight)(step)
    }

    #[inline]
    fn estimate(&self, from: Vertex) -> Length {
        (self.estimate)(from)
    }
}
