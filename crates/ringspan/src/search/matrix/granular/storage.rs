//! Containers for the hot loops. Every value of their index type is within them, so the compiler
//! leaves out the checks of bounds, which would be a third of a step.

use std::ops::{Index, IndexMut};

/// A value for each node of a region.
pub(super) struct ByNode<T>(Box<[T; 1 << 16]>);

impl<T: Clone + Default> ByNode<T> {
    pub fn new() -> Self {
        let values = vec![T::default(); 1 << 16].try_into();
        Self(values.unwrap_or_else(|_| unreachable!("the length is that of the array")))
    }
}

impl<T> Index<u16> for ByNode<T> {
    type Output = T;

    #[inline]
    fn index(&self, node: u16) -> &T {
        &self.0[usize::from(node)]
    }
}

impl<T> IndexMut<u16> for ByNode<T> {
    #[inline]
    fn index_mut(&mut self, node: u16) -> &mut T {
        &mut self.0[usize::from(node)]
    }
}

/// A stack of fewer than 256 items.
pub(super) struct Stack<T> {
    items: [T; 256],
    count: u8,
}

impl<T: Copy + Default> Stack<T> {
    pub fn new() -> Self {
        Self { items: [T::default(); 256], count: 0 }
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        self.push_if(true, item);
    }

    /// Takes no branch.
    #[inline]
    pub fn push_if(&mut self, condition: bool, item: T) {
        self.items[usize::from(self.count)] = item;
        self.count += u8::from(condition);
    }

    #[inline]
    pub fn items(&self) -> &[T] {
        &self.items[..usize::from(self.count)]
    }

    #[inline]
    pub fn clear(&mut self) {
        self.count = 0;
    }
}
