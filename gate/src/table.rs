//! A hash table of fixed capacity, with its entries side by side in insertion order.
//!
//! Only `new` allocates. An entry keeps its index until `retain`, which is the only way to remove
//! one. Unlike `HashMap` it never rehashes behind an insert, and it iterates in the same order on
//! every machine. Keys are the gate's own ids, so nobody outside can choose colliding ones.

/// An entry that carries its own key.
pub(crate) trait Keyed {
    fn key(&self) -> u64;
}

impl<T> Keyed for (u64, T) {
    #[inline]
    fn key(&self) -> u64 {
        self.0
    }
}

/// Links are an entry's index plus one, so that zeroed memory is an empty table.
#[derive(Debug)]
pub(crate) struct Table<T> {
    entries: Vec<T>,
    next: Vec<u32>,
    buckets: Box<[u32]>,
    shift: u32,
    capacity: usize,
}

impl<T: Keyed> Table<T> {
    pub(crate) fn new(capacity: usize) -> Table<T> {
        let buckets = (4 * capacity).next_power_of_two().max(2);
        Table {
            entries: Vec::with_capacity(capacity),
            next: Vec::with_capacity(capacity),
            buckets: vec![0; buckets].into(),
            shift: 64 - buckets.trailing_zeros(),
            capacity,
        }
    }

    #[inline]
    fn bucket(&self, key: u64) -> usize {
        // Keys are fields side by side, and one multiplication would spread the high ones badly.
        ((key ^ key >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize
    }

    /// The index of the entry with this key.
    #[inline]
    pub(crate) fn find(&self, key: u64) -> Option<usize> {
        let mut link = *self.buckets.get(self.bucket(key))?;
        loop {
            let index = (link as usize).wrapping_sub(1);
            if self.entries.get(index)?.key() == key {
                return Some(index);
            }
            link = *self.next.get(index)?;
        }
    }

    #[inline]
    pub(crate) fn get(&self, key: u64) -> Option<&T> {
        self.entries.get(self.find(key)?)
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, key: u64) -> Option<&mut T> {
        let index = self.find(key)?;
        self.entries.get_mut(index)
    }

    /// Adds or replaces an entry and gives its index, or `None` if there is no room.
    pub(crate) fn insert(&mut self, entry: T) -> Option<usize> {
        if let Some(index) = self.find(entry.key()) {
            *self.entries.get_mut(index)? = entry;
            return Some(index);
        }
        if self.room() == 0 {
            return None;
        }
        let (index, key) = (self.entries.len(), entry.key());
        self.entries.push(entry);
        self.link(key);
        Some(index)
    }

    /// Chains the first entry that has no link yet.
    fn link(&mut self, key: u64) {
        let bucket = self.bucket(key);
        if let Some(head) = self.buckets.get_mut(bucket) {
            self.next.push(*head);
            *head = self.next.len() as u32;
        }
    }

    pub(crate) fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        for entry in &self.entries {
            let bucket = self.bucket(entry.key());
            if let Some(head) = self.buckets.get_mut(bucket) {
                *head = 0;
            }
        }
        self.next.clear();
        self.entries.retain(keep);
        while let Some(entry) = self.entries.get(self.next.len()) {
            self.link(entry.key());
        }
    }

    pub(crate) fn clear(&mut self) {
        self.retain(|_| false);
    }

    pub(crate) fn room(&self) -> usize {
        self.capacity - self.entries.len()
    }

    #[inline]
    pub(crate) fn entries(&self) -> &[T] {
        &self.entries
    }

    /// The caller leaves every key as it is.
    #[inline]
    pub(crate) fn entries_mut(&mut self) -> &mut [T] {
        &mut self.entries
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fills_up_refuses_and_makes_room_again() {
        let mut table = Table::new(100);
        for key in 0..100_u64 {
            assert_eq!(table.insert((key * key, key)), Some(key as usize));
        }
        assert_eq!(table.insert((7, 0)), None);
        assert_eq!(table.insert((49, 1)), Some(7), "replacing needs no room");
        table.retain(|&(key, _)| key % 2 == 0);
        assert_eq!(table.room(), 50);
        for key in 0..100_u64 {
            assert_eq!(table.get(key * key).map(|entry| entry.1), (key % 2 == 0).then_some(key));
        }
    }
}
