//! Numbered places, which are recycled, for what does not fit in a node.

pub struct Slab<T> {
    places: Vec<Option<T>>,
    free: Vec<u32>,
}

impl<T> Default for Slab<T> {
    fn default() -> Self {
        Self { places: Vec::new(), free: Vec::new() }
    }
}

impl<T> Slab<T> {
    pub fn insert(&mut self, value: T) -> u32 {
        let number = self.free.pop().unwrap_or_else(|| {
            self.places.push(None);
            self.places.len() as u32 - 1
        });
        self.places[number as usize] = Some(value);
        number
    }

    pub fn remove(&mut self, number: u32) -> T {
        self.free.push(number);
        self.places[number as usize].take().expect("a place is freed once")
    }

    pub fn get(&self, number: u32) -> &T {
        self.places[number as usize].as_ref().expect("the place is in use")
    }
}
