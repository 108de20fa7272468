//! Sets of sites as the bits of a `u128`.

pub(crate) type Set = u128;

/// As many as a set holds.
pub(crate) const MAX_SITES: usize = Set::BITS as usize;

#[inline]
pub(crate) fn only(site: usize) -> Set {
    1 << site
}

#[inline]
pub(crate) fn has(set: Set, site: usize) -> bool {
    set >> site & 1 != 0
}

#[inline]
pub(crate) fn members(mut set: Set) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let site = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(site)
    })
}

pub(crate) fn set_of(sites: impl IntoIterator<Item = usize>) -> Set {
    sites.into_iter().fold(0, |set, site| set | only(site))
}
