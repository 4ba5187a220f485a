//! Ranks names by a few typed letters, for completion and workspace symbols.

/// How well `name` answers what was `typed`, the best lowest: it starts so, it holds that, it holds its letters in order.
pub fn likeness(typed: &str, name: &str) -> Option<u8> {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    let is_scattered = typed.chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|letter| letter == wanted));
    is_scattered.then(|| u8::from(name != typed) + u8::from(!name.starts_with(typed)) + u8::from(!name.contains(typed)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_exact_name_is_the_best_match() {
        let ranks = ["fib", "fibs", "myfib", "FillBag", "bif"].map(|name| likeness("fib", name));
        assert_eq!(ranks, [Some(0), Some(1), Some(2), Some(3), None]);
    }
}
