//! Parts of groups as labels. Under a limit on length the cheapest part may be too long, so each
//! state keeps its Pareto front of cost and length. Otherwise a front has one label.

use super::links::Link;
use crate::exact::subset_dp::Unfinished;
use crate::model::{Cost, GroupLimits, Length};

/// This many take 250 MB.
const MAX_LABELS: usize = 8_000_000;
const NO_LINK: (u32, u32) = (0, 0);

#[derive(Clone, Copy, Default)]
pub(super) struct Label {
    pub cost: Cost,
    pub length: Length,
    link: (u32, u32),
    /// The labels that it is made of, besides its link. Label 0 has no links.
    parts: [u32; 2],
}

/// A run of labels. By default it is empty, since the state cannot be reached.
#[derive(Clone, Copy, Default)]
pub(super) struct Front {
    start: u32,
    end: u32,
}

impl Front {
    pub const WITHOUT_LINKS: Self = Self { start: 0, end: 1 };
}

/// Fronts are built one at a time, at the end of the list.
pub(super) struct Labels {
    limits: GroupLimits,
    all: Vec<Label>,
    /// Where the front that is being built starts.
    open: usize,
}

impl Labels {
    pub fn new(limits: GroupLimits) -> Self {
        Self { limits, all: vec![Label::default()], open: 1 }
    }

    /// Forgets every front.
    pub fn clear(&mut self) {
        self.all.truncate(1);
        self.open = 1;
    }

    /// Offers each label of `front` with one more link.
    #[inline]
    pub fn extend(&mut self, front: Front, link: Link) {
        for index in front.start..front.end {
            let Label { cost, length, .. } = self.all[index as usize];
            let (cost, length) = (cost + link.cost, length + link.length);
            self.offer(Label { cost, length, link: link.ends, parts: [index, 0] });
        }
    }

    /// Offers each label of one front together with each of the other.
    #[inline]
    pub fn join(&mut self, ours: Front, theirs: Front) {
        for first in ours.start..ours.end {
            for second in theirs.start..theirs.end {
                let (a, b) = (self.all[first as usize], self.all[second as usize]);
                let (cost, length) = (a.cost + b.cost, a.length + b.length);
                self.offer(Label { cost, length, link: NO_LINK, parts: [first, second] });
            }
        }
    }

    /// The front of what was offered since the last call.
    #[inline]
    pub fn close(&mut self) -> Result<Front, Unfinished> {
        let front = Front { start: self.open as u32, end: self.all.len() as u32 };
        self.open = self.all.len();
        if self.open > MAX_LABELS { Err(Unfinished) } else { Ok(front) }
    }

    pub fn cheapest(&self, front: Front) -> Option<Label> {
        let labels = &self.all[front.start as usize..front.end as usize];
        labels.iter().copied().min_by_key(|label| label.cost)
    }

    /// The ends of a label's links. Each link comes before those that it extended.
    pub fn links(&self, label: Label) -> Vec<(usize, usize)> {
        let (mut links, mut open) = (Vec::new(), vec![label]);
        while let Some(Label { link, parts, .. }) = open.pop() {
            links.extend((link != NO_LINK).then_some((link.0 as usize, link.1 as usize)));
            open.extend(
                parts.iter().filter(|&&part| part > 0).map(|&part| self.all[part as usize]),
            );
        }
        links
    }

    #[inline]
    fn offer(&mut self, new: Label) {
        if self.limits.length().is_none() {
            match self.all.get_mut(self.open) {
                Some(old) if (new.cost, new.length) < (old.cost, old.length) => *old = new,
                Some(_) => {}
                None => self.all.push(new),
            }
            return;
        }
        let dominates = |a: &Label, b: &Label| a.cost <= b.cost && a.length <= b.length;
        if self.limits.allow_length(new.length)
            && !self.all[self.open..].iter().any(|old| dominates(old, &new))
        {
            self.all.extract_if(self.open.., |old| dominates(&new, old)).for_each(drop);
            self.all.push(new);
        }
    }
}
