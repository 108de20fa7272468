//! A tour as an array, changed by 2-opt moves that can be undone.

pub(super) struct Tour {
    order: Vec<u32>,
    position: Vec<u32>,
    journal: Vec<[u32; 4]>,
    /// How many points have been moved so far.
    pub work: u64,
}

impl Tour {
    pub fn new(order: Vec<u32>) -> Self {
        let mut position = vec![0; order.len()];
        order
            .iter()
            .enumerate()
            .for_each(|(place, &point)| position[point as usize] = place as u32);
        Self { order, position, journal: Vec::new(), work: 0 }
    }

    #[inline]
    pub fn position(&self, point: u32) -> usize {
        self.position[point as usize] as usize
    }

    #[inline]
    pub fn beside(&self, point: u32, forward: bool) -> u32 {
        let (place, last) = (self.position(point), self.order.len() - 1);
        self.order[match forward {
            true if place == last => 0,
            true => place + 1,
            false if place == 0 => last,
            false => place - 1,
        }]
    }

    /// 2-opt: replaces the links a–b and c–d, which point the same way round, by a–c and b–d.
    pub fn two_opt(&mut self, ends: [u32; 4]) {
        self.journal.push(ends);
        self.rewire(ends);
    }

    /// Names the present state for [`undo_to`](Self::undo_to).
    pub fn mark(&self) -> usize {
        self.journal.len()
    }

    pub fn undo_to(&mut self, mark: usize) {
        while self.journal.len() > mark {
            if let Some([a, b, c, d]) = self.journal.pop() {
                self.rewire([a, c, b, d]);
            }
        }
    }

    /// The ends of all links exchanged since `mark`.
    pub fn ends_since(&self, mark: usize) -> &[u32] {
        self.journal[mark..].as_flattened()
    }

    pub fn forget(&mut self) {
        self.journal.clear();
    }

    /// Reverses whichever of the two segments between the links is shorter.
    fn rewire(&mut self, [a, b, c, d]: [u32; 4]) {
        let size = self.order.len();
        let (inner, outer) =
            if self.beside(a, true) == b { ((b, c), (d, a)) } else { ((c, b), (a, d)) };
        let span = |(from, to)| (self.position(to) + size - self.position(from)) % size + 1;
        let segment = if 2 * span(inner) <= size { inner } else { outer };
        let swaps = span(segment) / 2;
        let (mut low, mut high) = (self.position(segment.0), self.position(segment.1));
        self.work += swaps as u64;
        for _ in 0..swaps {
            self.order.swap(low, high);
            self.position[self.order[low] as usize] = low as u32;
            self.position[self.order[high] as usize] = high as u32;
            low = if low + 1 == size { 0 } else { low + 1 };
            high = if high == 0 { size - 1 } else { high - 1 };
        }
    }
}
