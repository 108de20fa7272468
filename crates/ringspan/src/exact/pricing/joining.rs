//! Joins labels into whole groups: for pricing, reduced-cost fixing and enumeration.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::column::Column;
use super::effort::Effort;
use super::labelling::{Guide, Labelling};
use super::labels::NONE;
use super::shape::{Join, Shape};
use crate::exact::set::{Set, only};
use crate::graph::ng_sets::Stop;

impl<S: Shape> Labelling<'_, S> {
    /// Up to `most` groups under the threshold, from the cheapest on.
    pub fn price(&mut self, most: usize, effort: &mut Effort) -> Option<Vec<(i64, Column)>> {
        let guide = self.grow_both_halves(false, effort)?;
        // Keyed by cost, since most groups are found twice.
        let (mut best, mut limit) = (BTreeMap::new(), self.limit);
        let (labels, seeds) = (&self.labels.all[..], self.index(self.seeds, effort));
        for (at, label) in labels.iter().enumerate().rev() {
            effort.goes_on()?;
            if guide.may_complete(label.slot, self.context.fill(label.stats), label.cost, limit) {
                let partners = if at < self.first_half { &seeds } else { &guide.index };
                let mut found = None;
                effort.work +=
                    self.shape.join(label, (partners, labels), &[], limit, |join, limit| {
                        (found, *limit) = (Some(join), join.cost);
                    });
                best.extend(found.map(|join| (join.cost, (at, join))));
                if best.len() > most {
                    limit = best.pop_last()?.0;
                }
            }
        }
        let column =
            |(cost, (at, join))| (cost + self.threshold - self.limit, self.column(at, join));
        let mut groups = self.shape.short_groups(self.threshold);
        groups.extend(best.into_iter().map(column));
        effort.work += 400 * groups.len() as u64;
        groups.sort_by_key(|group| group.0);
        groups.truncate(most);
        Some(groups)
    }

    /// Reduced-cost fixing: the edges of every group under the threshold.
    pub fn usable_edges(&mut self, effort: &mut Effort) -> Option<Vec<u32>> {
        self.grow_in_full(effort)?;
        let guide = self.guide(effort);
        let mut is_used = vec![false; self.context.model.edges.len()];
        for (_, column) in self.shape.short_groups(self.threshold) {
            column.edges.iter().for_each(|&edge| is_used[edge as usize] = true);
        }
        match S::MERGES {
            true => self.mark_steps(&guide, &mut is_used, effort)?,
            false => self.mark_joins(&guide, &mut is_used, effort)?,
        }
        if let Some(opening) = self.shape.opening() {
            is_used[opening as usize] = is_used.contains(&true);
        }
        effort.work += is_used.len() as u64;
        Some((0..).zip(is_used).filter(|entry| entry.1).map(|entry| entry.0).collect())
    }

    /// Where labels meet at a site: marks each edge by which one grows and can still be completed.
    fn mark_steps(&self, guide: &Guide, is_used: &mut [bool], effort: &mut Effort) -> Option<()> {
        let labels = &self.labels.all[..];
        for (index, label) in (0..).zip(labels) {
            effort.goes_on()?;
            let tried =
                self.shape.extend(label, index, self.barred[index as usize], self.limit, |next| {
                    is_used[next.edge as usize] = is_used[next.edge as usize]
                        || guide.may_complete(next.slot, next.fill, next.cost, self.limit)
                            && (self.shape.build(labels, &next))
                                .is_some_and(|it| self.completes(&it, guide, labels, effort));
                });
            effort.work += 20 + 4 * tried as u64;
        }
        Some(())
    }

    /// Where labels meet over an edge: marks each such edge. The lighter side of a link is in the
    /// first half, and a link at the root has a seed on one side.
    fn mark_joins(&self, guide: &Guide, is_used: &mut [bool], effort: &mut Effort) -> Option<()> {
        let (labels, seeds) = (&self.labels.all[..], self.index(self.seeds, effort));
        for (at, label) in labels.iter().enumerate().skip(self.seeds) {
            let partners = (if at < self.first_half { &guide.index } else { &seeds }, labels);
            let fill = self.context.fill(label.stats);
            while guide.may_complete(label.slot, fill, label.cost, self.limit) {
                effort.goes_on()?;
                let mut found = None;
                effort.work +=
                    self.shape.join(label, partners, is_used, self.limit, |join, limit| {
                        (found, *limit) = (Some(join.edge), i64::MIN);
                    });
                let Some(edge) = found else { break };
                is_used[edge as usize] = true;
            }
        }
        Some(())
    }

    /// The groups under the threshold, and of those on the same sites only the shortest. `relaxed`
    /// has grown in full, and its labels tell which others can be completed.
    pub fn enumerate(&mut self, relaxed: &Self, effort: &mut Effort) -> Option<Vec<Column>> {
        let guide = relaxed.guide(effort);
        let (guide, partners) = (Some(&guide), Some(&relaxed.labels.all[..]));
        let [first, second] = self.halves();
        self.grow(first, guide, partners, true, effort)?;
        self.first_half = self.labels.all.len();
        self.grow(second, guide, partners, false, effort)?;
        let (model, labels) = (self.context.model, &self.labels.all[..]);
        let [seeds, lighter] = [self.seeds, self.first_half].map(|count| self.index(count, effort));
        let mut shortest: FxHashMap<(Set, u32), (i64, usize, Join)> = FxHashMap::default();
        for (at, label) in
            labels.iter().enumerate().skip(self.seeds).filter(|it| !it.1.is_superseded)
        {
            effort.goes_on().filter(|()| shortest.len() <= effort.max_labels)?;
            let (partners, mut joins) = (if at < self.first_half { &seeds } else { &lighter }, 0);
            effort.work +=
                self.shape.join(label, (partners, labels), &[], self.limit, |join, _| {
                    let partner = &labels[join.partner as usize];
                    let link = model.edges.get(join.edge as usize).map_or(0, |edge| edge.cost);
                    let new = (label.length + link + partner.length, at, join);
                    let sites = label.visited | partner.visited | only(label.site.into());
                    match shortest.entry((sites, label.hub + partner.hub)) {
                        Entry::Vacant(entry) => _ = entry.insert(new),
                        Entry::Occupied(mut old) => {
                            let edges =
                                |&(_, at, join): &(i64, usize, Join)| self.column(at, join).edges;
                            let order = new.0.cmp(&old.get().0);
                            if order.then_with(|| edges(&new).cmp(&edges(old.get()))).is_lt() {
                                old.insert(new);
                            }
                        }
                    }
                    joins += 1;
                });
            effort.work += 400 * joins;
        }
        let mut joins: Vec<_> = shortest.into_values().collect();
        joins.sort_unstable_by_key(|&(_, at, join)| (at, join.partner));
        let short = self.shape.short_groups(self.threshold).into_iter().map(|group| group.1);
        Some(joins.into_iter().map(|(_, at, join)| self.column(at, join)).chain(short).collect())
    }

    fn column(&self, at: usize, join: Join) -> Column {
        let labels = &self.labels.all;
        let mut edges = Vec::from_iter(self.shape.opening());
        edges.extend((join.edge != NONE).then_some(join.edge));
        let mut stops = vec![Stop { site: labels[at].site, parent: 0 }];
        // Each label still to unfold, with the stop that it hangs on.
        let mut waiting = vec![(at as u32, 0), (join.partner, 0)];
        while let Some((index, mut stop)) = waiting.pop() {
            let Some(label) = labels.get(index as usize) else { continue };
            let is_site = usize::from(label.site) < self.context.model.table.sites;
            if is_site && label.site != stops[usize::from(stop)].site {
                stops.push(Stop { site: label.site, parent: stop });
                stop = stops.len() as u16 - 1;
            }
            edges.extend((label.edge != NONE).then_some(label.edge));
            waiting.extend([(label.parent, stop), (label.other, stop)]);
        }
        Column::new(self.context.model, edges, stops)
    }
}
