//! Mapping a list in parallel on the current pool.
//!
//! Each of rayon's parallel iterators compiles its own copy of the scheduling code, which slows the
//! build. Here all callers share one copy.

use std::convert::Infallible;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The value of `work` for each of `items`, in order.
pub fn map<Item: Sync, Value: Send>(
    items: &[Item],
    work: impl Fn(&Item) -> Value + Sync,
) -> Vec<Value> {
    let Ok(values) = try_map(items, |item| Ok::<_, Infallible>(work(item)));
    values
}

/// Like [`map`], but starts no more items after an error. Returns the error of the earliest item.
pub(crate) fn try_map<Item: Sync, Value: Send, Error: Send>(
    items: &[Item],
    work: impl Fn(&Item) -> Result<Value, Error> + Sync,
) -> Result<Vec<Value>, Error> {
    let slots = Vec::from_iter(items.iter().map(|_| Mutex::new(None)));
    run_while(items.len(), &|index| {
        let result = work(&items[index]);
        slots[index].lock().is_ok_and(|mut slot| slot.insert(result).is_ok())
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?).collect()
}

/// Calls `work` for each index under `count`, until it returns false.
fn run_while(count: usize, work: &(dyn Fn(usize) -> bool + Sync)) {
    let next = AtomicUsize::new(0);
    let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < count);
    rayon::scope(|scope| {
        for _ in 0..rayon::current_num_threads().min(count) {
            scope.spawn(|_| {
                while take().is_some_and(work) {}
                next.store(count, Ordering::Relaxed);
            });
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_keep_their_order_and_the_earliest_error_is_returned() {
        let items = Vec::from_iter(0..1000);
        assert_eq!(map(&items, |&item| item), items);
        assert_eq!(try_map(&items, |&item| if item < 500 { Ok(()) } else { Err(item) }), Err(500));
    }
}
