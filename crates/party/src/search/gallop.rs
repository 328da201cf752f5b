//! A galloping search, for an answer that usually lies near the end of a long list.

/// Like [`slice::partition_point`], but takes growing strides from the back, which is usually cached.
#[inline]
pub(super) fn partition_point_from_back<Item>(
    items: &[Item],
    is_before: impl Fn(&Item) -> bool,
) -> usize {
    let (mut high, mut stride) = (items.len(), FIRST_STRIDE);
    while high >= stride && !is_before(&items[high - stride]) {
        (high, stride) = (high - stride, GROWTH * stride);
    }
    let low = (high + 1).saturating_sub(stride);
    low + items[low..high].partition_point(is_before)
}

/// Each stride ends in a branch that is hard to predict. The search within a stride has no branch.
const FIRST_STRIDE: usize = 8;
const GROWTH: usize = 8;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_every_point_of_every_list() {
        for length in 0..100 {
            let items = Vec::from_iter(0..length);
            for point in 0..=length {
                assert_eq!(partition_point_from_back(&items, |&item| item < point), point);
            }
        }
    }
}
