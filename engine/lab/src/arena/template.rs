//! The terms that a rule builds, with their equal subterms merged so that each is evaluated once.

use lrr_core::{Head, Subterm};
use rustc_hash::FxHashMap;

use super::{Heap, Kind, Letter, Node, Pool};

/// Its registers are the inputs, and then one for each cell.
pub struct Template {
    pub inputs: u32,
    /// Each comes after its operands, and the cells of one term before those that only later terms need.
    pub cells: Vec<Cell>,
    /// The register of each term.
    pub roots: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    /// A ground constructor term, which all instances share.
    Constant(Node),
    Apply(Letter, Box<[u32]>),
    Variadic(Letter, Box<[u32]>),
    /// The result of a match with extension, between what was left over before and after it.
    Extend(Letter, [u32; 3]),
}

#[derive(Clone, Copy)]
enum Operand {
    Constant(Node),
    Register(u32),
}

impl Template {
    /// A variable stands for the input of its number. If there are no inputs, it stands for itself.
    pub fn new<'a>(heap: &mut Heap, pool: &mut Pool, inputs: u32, terms: impl Iterator<Item = Subterm<'a>>) -> Self {
        let mut template = Self { inputs, cells: Vec::new(), roots: Vec::new() };
        let (mut registers, mut open, mut done) = (FxHashMap::default(), Vec::new(), Vec::new());
        for part in terms.flat_map(Subterm::subterms) {
            open.push((part, done.len()));
            while let Some((part, start)) = open.pop_if(|(part, start)| done.len() == *start + part.arity()) {
                let operand = template.add(heap, pool, &mut registers, part.head(), &done[start..]);
                done.truncate(start);
                if open.is_empty() {
                    let root = template.register(&mut registers, operand);
                    template.roots.push(root);
                } else {
                    done.push(operand);
                }
            }
        }
        template
    }

    fn add(
        &mut self,
        heap: &mut Heap,
        pool: &mut Pool,
        registers: &mut FxHashMap<Cell, u32>,
        head: &Head,
        operands: &[Operand],
    ) -> Operand {
        let (letter, kind) = match *head {
            Head::Var(variable) if self.inputs > 0 => return Operand::Register(variable.0),
            Head::Symbol(symbol) => (Letter::of(symbol), heap.alphabet[Letter::of(symbol)].kind),
            _ => {
                let leaf = heap.add(head, &[]);
                return Operand::Constant(pool.intern_new(heap, leaf));
            }
        };
        let constants = operands.iter().map(|operand| match operand {
            Operand::Constant(node) => Some(*node),
            Operand::Register(_) => None,
        });
        if let (Kind::Constructor, Some(arguments)) = (kind, constants.collect::<Option<Vec<_>>>()) {
            let node = heap.add_letter(letter, &arguments);
            return Operand::Constant(pool.intern_new(heap, node));
        }
        let operands = operands.iter().map(|&operand| self.register(registers, operand)).collect();
        let cell = if kind == Kind::Variadic { Cell::Variadic } else { Cell::Apply };
        Operand::Register(self.merge(registers, cell(letter, operands)))
    }

    fn register(&mut self, registers: &mut FxHashMap<Cell, u32>, operand: Operand) -> u32 {
        match operand {
            Operand::Register(register) => register,
            Operand::Constant(node) => self.merge(registers, Cell::Constant(node)),
        }
    }

    fn merge(&mut self, registers: &mut FxHashMap<Cell, u32>, cell: Cell) -> u32 {
        *registers.entry(cell).or_insert_with_key(|cell| {
            self.cells.push(cell.clone());
            self.size() as u32 - 1
        })
    }

    /// Puts the last term between the last two inputs.
    pub(super) fn extend(&mut self, function: Letter) {
        let register = self.size() as u32;
        let result = self.roots.last_mut().expect("a rule has a right side");
        self.cells
            .push(Cell::Extend(function, [self.inputs - 2, std::mem::replace(result, register), self.inputs - 1]));
    }

    /// The number of registers.
    pub fn size(&self) -> usize {
        self.inputs as usize + self.cells.len()
    }

    /// The cell that fills a register. An input has none.
    pub fn cell(&self, register: u32) -> Option<&Cell> {
        self.cells.get(register.checked_sub(self.inputs)? as usize)
    }

    /// Builds a term, and gives its node. The registers start at `base`, and get pushed as far as the term needs.
    #[inline(always)]
    pub fn build(&self, root: usize, heap: &mut Heap, registers: &mut Vec<Node>, base: usize) -> Node {
        let root = base + self.roots[root] as usize;
        while registers.len() <= root {
            let node = self.cells[registers.len() - base - self.inputs as usize].build(heap, &registers[base..]);
            registers.push(node);
        }
        registers[root]
    }
}

impl Cell {
    pub fn operands(&self) -> &[u32] {
        match self {
            Self::Constant(_) => &[],
            Self::Apply(_, operands) | Self::Variadic(_, operands) => operands,
            Self::Extend(_, operands) => operands,
        }
    }

    #[inline(always)]
    pub fn build(&self, heap: &mut Heap, registers: &[Node]) -> Node {
        match self {
            Self::Constant(node) => *node,
            Self::Apply(letter, operands) => heap.add_from(*letter, operands, registers),
            _ => self.build_variadic(heap, registers),
        }
    }

    #[inline(never)]
    fn build_variadic(&self, heap: &mut Heap, registers: &[Node]) -> Node {
        let value = |operand: u32| registers[operand as usize];
        match self {
            Self::Extend(function, operands) => heap.extended(*function, operands.map(value)),
            Self::Variadic(letter, operands) => {
                heap.add_letter(*letter, &Vec::from_iter(operands.iter().copied().map(value)))
            }
            _ => unreachable!("the other cells are built in line"),
        }
    }
}
