//! Random systems, with overlaps, conditions, repeated variables, calls in patterns, `memo` and built-ins.
//! The fuzz target for the executors includes this file too.

const FUNCTIONS: [(&str, usize); 6] = [("k", 0), ("f", 1), ("g", 2), ("h", 2), ("m", 1), ("w", 5)];
const CONSTRUCTORS: [(&str, usize); 3] = [("s", 1), ("s", 1), ("p", 2)];
const CONSTANTS: [&str; 10] = ["a", "a", "b", "0", "1", "2", "true", "false", "1152921504606846975", "0.5"];
const ARITHMETIC: [(&str, usize); 7] = [("+", 2), ("-", 2), ("*", 2), ("/", 2), ("%", 2), ("dec", 1), ("card", 1)];
const TESTS: [(&str, usize); 8] =
    [("<", 2), (">=", 2), ("=", 2), ("!=", 2), ("!=", 2), ("and", 2), ("or", 2), ("not", 1)];
const VARIABLES: [&str; 8] = ["x", "y", "z", "u", "v", "x1", "y1", "z1"];

/// Its function chooses one of so many options.
pub struct Generator<F>(pub F);

impl<F: FnMut(usize) -> usize> Generator<F> {
    /// The sections of a module, up to its last rule. `axioms` may speak of `p`, `g`, `h` and `a`.
    pub fn system(&mut self, axioms: &str) -> String {
        let declared = FUNCTIONS.map(|(name, arity)| format!("{name}({arity})")).join(", ");
        let memo = if self.chance(3) { "m" } else { "" };
        let mut text = format!(
            "var {} ;\nfunc a, b, s(1), p(2), {declared} ;\nmemo {memo} ; {axioms}\nrule\n",
            VARIABLES.join(", ")
        );
        for rank in 0..FUNCTIONS.len() {
            for _ in 0..=self.0(4) {
                text += &self.rule(rank);
            }
        }
        text
    }

    /// A call to evaluate.
    pub fn query(&mut self, variables: &[&str]) -> String {
        self.call(&FUNCTIONS, 3, variables, FUNCTIONS.len())
    }

    fn rule(&mut self, rank: usize) -> String {
        let (name, arity) = FUNCTIONS[rank];
        let mut bound = Vec::new();
        let left = apply(name, (0..arity).map(|_| self.pattern(2, &mut bound)).collect());
        // Calling mostly earlier functions makes most terms end.
        let callable = if self.chance(3) { FUNCTIONS.len() } else { rank };
        let mut right = self.term(3, &bound, callable);
        if self.chance(5) {
            let shared = self.term(2, &bound, callable);
            right = format!("p({shared}, {}(p({right}, {shared})))", self.pick(&["s", "f"]));
        }
        let condition =
            if self.chance(4) { format!(" if {}", self.call(&TESTS, 2, &bound, callable)) } else { String::new() };
        format!("{left} => {right}{condition}{} ;\n", if self.chance(8) { " otherwise" } else { "" })
    }

    fn pattern(&mut self, depth: usize, bound: &mut Vec<&'static str>) -> String {
        let (name, arity) = match self.0(20) {
            0 if !bound.is_empty() => (self.pick(bound), 0),
            1..=3 => (self.pick(&CONSTANTS), 0),
            4..=7 if depth > 0 => self.pick(&CONSTRUCTORS),
            8 if depth > 0 => self.pick(&FUNCTIONS[..3]),
            _ => {
                bound.push(VARIABLES[bound.len() % VARIABLES.len()]);
                (bound[bound.len() - 1], 0)
            }
        };
        apply(name, (0..arity).map(|_| self.pattern(depth - 1, bound)).collect())
    }

    fn term(&mut self, depth: usize, variables: &[&str], callable: usize) -> String {
        match if depth == 0 { 0 } else { self.0(20) } {
            4..=10 if callable > 0 => self.call(&FUNCTIONS[..callable], depth, variables, callable),
            11..=14 => self.call(&CONSTRUCTORS, depth, variables, callable),
            15..=17 => self.call(&ARITHMETIC, depth, variables, callable),
            18 => self.call(&TESTS, depth, variables, callable),
            19 => format!("{{{}, {}}}", self.term(depth - 1, variables, callable), self.term(0, variables, callable)),
            _ if variables.is_empty() || self.chance(3) => self.pick(&CONSTANTS).into(),
            _ => self.pick(variables).into(),
        }
    }

    fn call(&mut self, symbols: &[(&str, usize)], depth: usize, variables: &[&str], callable: usize) -> String {
        let (name, arity) = self.pick(symbols);
        apply(name, (0..arity).map(|_| self.term(depth - 1, variables, callable)).collect())
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0(options.len())]
    }

    fn chance(&mut self, one_in: usize) -> bool {
        self.0(one_in) == one_in - 1
    }
}

fn apply(name: &str, arguments: Vec<String>) -> String {
    if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(", ")) }
}
